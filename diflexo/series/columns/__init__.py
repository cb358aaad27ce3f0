"""What each column holds: its role, its country and its unit."""
