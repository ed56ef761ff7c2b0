"""From grids to tables: where the jobs are, and which column plays which role.

Begin with `finding`. `gathering` sorts a file's grids, after `reshaping` those in other layouts.
`layout` finds each list under a header, `body` and `totals` pick its rows, and `roles` its columns,
with the help of `contents`, `companions`, `piecework` and `routing`. `bare` reads lists without
headings.

What goes with a list comes from `order_sheets`, `side_tables`, `setups` and `saved_plans`, some of
which are plain `blocks`. Last, `filters` drops rows, `choices` settles the machines, and
`accounting` warns of what is left over.
"""
