"""What a schedule earns, what the plant costs, and whether it would pay."""
