"""A user's own problem: a class with terminals, instances and a simulation.

Begin with `users_class`, which checks the class, and then `problem`. `simulator` scores programs by
`passes` of the user's simulation, which is given a `chooser` as its rule.
"""
