"""Shows any report or table of results."""
