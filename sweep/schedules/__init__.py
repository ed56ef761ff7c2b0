"""Shows and saves a schedule."""
