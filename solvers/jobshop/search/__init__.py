"""Searches that improve on a rule's schedule of a static job shop, and prove what they can.

Begin with `portfolio`, which shares the time between `annealing` and `cpsat`, and stops at the
`bounds`. Annealing changes a `plan` by `moves`, and judges it by `costing`. `settling` places the
operations that fixed starts depend on, before any rule runs.
"""
