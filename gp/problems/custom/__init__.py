"""A user's own problem: a class with terminals, instances and a simulation.

Begin with `users_class`, which checks the class, and then `problem`.
"""
