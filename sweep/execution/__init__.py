"""Running tasks in batches, in this process or on Ray."""
