"""The range of plans that cost nearly as little as the best."""
