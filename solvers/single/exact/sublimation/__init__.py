"""Proofs for weighted lists, by successive sublimation dynamic programming.

Begin with `programme`, which tightens the `relaxations` until their cheapest path is a sequence.
The loose relaxation's kernels are in `time_line`, and the tight one's in `network` and `building`.
`labels` holds what they share.
"""
