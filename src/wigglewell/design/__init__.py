"""Objectives, constraints and the optimisers that turn them into a Ge profile."""
