"""The brief, and a tab as a folder of files."""
