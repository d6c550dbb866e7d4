"""A brief as plain data, and as a workbook for people."""
