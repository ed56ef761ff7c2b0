"""Ways to schedule an instance or train a program, as data that a worker can run."""
