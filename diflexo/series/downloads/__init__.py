"""Series that download by name, and their cache."""
