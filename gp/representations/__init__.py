"""The shapes that a program can have: an expression, or a rule for each decision.

Begin with `expressions`.
"""
