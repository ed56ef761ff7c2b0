"""Set-ups that depend on the job before: where they stand, and what their keys mean.

Begin with `finding`, which tries the forms in `rows` and `squares`. `families` matches the keys to
the jobs, and `labels` knows the keys that are neither jobs nor families.
"""
