"""Set-ups that depend on the job before: where they stand, and what their keys mean.

Begin with `finding`, which tries the forms in `rows` and `squares`.
"""
