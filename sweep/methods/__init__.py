"""Ways to schedule an instance or train a program, as data that a worker can run.

Begin with `method`, the seam. `catalogue` lists each shop's methods by name.
"""
