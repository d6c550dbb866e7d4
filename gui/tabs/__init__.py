"""The one tab class, with its header and its form."""
