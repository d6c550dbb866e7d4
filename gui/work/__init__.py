"""Work off the window's thread, and what is done when it fails."""
