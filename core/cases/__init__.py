"""From a data set to the checked cases of one model."""
