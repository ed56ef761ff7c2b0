"""Genetic programming: one evolution loop and its representations. Internal: see `sweep.api`."""
