"""The check of a plan by a simulation of the whole fleet."""
