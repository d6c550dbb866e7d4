"""Ways to defend an answer: simulation, sensitivity, and comparison with today."""
