"""The grid and the fields in which a data set is edited."""
