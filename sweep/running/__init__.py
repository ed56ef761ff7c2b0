"""Taking a plan through its tasks to its files."""
