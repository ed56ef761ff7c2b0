"""Proofs of optimality.

Begin with `proof`, which chooses among `decomposition`, `sublimation` and `subsets`.
"""
