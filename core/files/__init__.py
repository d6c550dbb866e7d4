"""Reading and writing the officer's files."""
