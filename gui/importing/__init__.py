"""From a file to a data set: the preview, and the questions that follow it."""
