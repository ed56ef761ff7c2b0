"""The problem, and every method that is not genetic programming. Internal: see `sweep.api`."""
