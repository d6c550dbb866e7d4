"""Spares beside a rework line between scheduled deliveries (Berry, 1984)."""
