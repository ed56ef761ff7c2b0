"""From grids to tables: where the jobs are, and which column plays which role.

Begin with `finding`. `gathering` sorts a file's grids, `layout` and `roles` make a table of each
list, and `accounting` warns of what is left over.
"""
