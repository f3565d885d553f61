"""Rough interfaces: how much the dot's level varies from place to place, and the dot in three dimensions."""
