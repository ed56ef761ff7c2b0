"""Proofs of optimality on one machine.

Begin with `proof`, which chooses the algorithm. Equal weights go to Lawler's `decomposition`, with
its `subproblem` and `memory`. Other weights go to `subsets` or `sublimation`. `lower_bound` is a
Lagrangian bound that decomposition and sublimation share.
"""
