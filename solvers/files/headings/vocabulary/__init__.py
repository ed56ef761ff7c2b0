"""What people call things, a language or two a line.

`columns` has the headings of a list of jobs, `shop` those of operations and side tables, and `time`
the units and rates. Case, accents, spacing, punctuation, a plural s and `columns.FILLERS` are
ignored in every comparison.
"""
