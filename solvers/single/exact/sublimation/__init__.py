"""Proofs for weighted lists.

Begin with `programme`, which tightens the `relaxations` until their path is a sequence.
"""
