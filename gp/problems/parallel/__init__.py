"""Dynamic rules for identical machines, with release dates and set-ups.

Begin with `problem`, and then `terminals`.
"""
