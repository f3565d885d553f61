"""Figures. They draw stored results and compute no physics."""
