"""Repair batches and purchases for an item that is partly recovered (Freiheit, 1967)."""
