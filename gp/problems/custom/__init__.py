"""A user's own problem: a class with terminals, instances and a simulation."""
