"""Spares at bases that share a depot with limited repair channels (Kim and Shin)."""
