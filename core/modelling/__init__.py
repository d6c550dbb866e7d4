"""How a model declares its inputs, its results and its abilities."""
