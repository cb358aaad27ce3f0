"""Plan one horizon after another, each with the fleet that the last one left; or plan them all at once."""
