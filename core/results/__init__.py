"""Solving a data set, and what came of it."""
