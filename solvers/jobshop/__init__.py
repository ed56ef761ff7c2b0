"""Jobs that pass through several machines, all known at the start or arriving over time."""
