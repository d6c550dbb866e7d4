"""The help pages, and where the shipped files are."""
