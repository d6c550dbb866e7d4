"""Drawing and exporting plots."""
