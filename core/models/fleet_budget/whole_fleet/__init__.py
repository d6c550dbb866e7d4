"""The whole fleet, event by event. It knows the inputs and the printed answers, and nothing of the solver."""
