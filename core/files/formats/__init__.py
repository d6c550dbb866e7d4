"""One reader for each kind of file. Each gives sheets of text, as a person would see the cells."""
