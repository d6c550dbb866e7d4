"""A project: its data sets, its tabs, and its file."""
