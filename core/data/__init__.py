"""Data sets: tables as they were typed, what their columns mean, and edits to them."""
