"""Whole programs: their text, their files, and the runs that learn them.

Begin with `program`. `parser` and `storage` read and write programs, and `shipped` picks one of
ours. `evolving`, `discovering`, `fitting` and `users_learner` each set up one learner for a
problem. `faults` finds what deserves a warning before a run.
"""
