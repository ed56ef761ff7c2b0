"""Improves on the schedule of a rule, and proves what can be proved.

Begin with `portfolio`, which shares the time between `annealing` and `cpsat`.
"""
