"""Programs of any kind: their text and files, and how they are evolved and applied.

Begin with `program`. `evolving`, `discovering` and `fitting` each start one of the learners.
"""
