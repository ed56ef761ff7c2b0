"""The forms that a program can have. Each fills the `Representation` seam of `gp.engine`.

`expressions` are formulas that score a candidate, `decision_trees` have one such formula for each
kind of decision, and `policies` name a hand-made rule for each step. Begin with `expressions`.
"""
