"""Models, files and commands: everything that needs no window."""
