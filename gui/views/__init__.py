"""The views on the right of a tab."""
