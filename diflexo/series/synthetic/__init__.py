"""A generated year, for trying the model without data."""
