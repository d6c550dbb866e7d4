"""Inputs estimated from the officer's own records."""
