"""Spares and repair runs for a shop that reviews its failed units each cycle (Biggins, 1971)."""
