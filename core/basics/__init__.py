"""What every layer needs: numbers, units, errors, progress, and results as plain data."""
