"""One machine, with every job ready at the start.

Begin with `instance` and `schedule`. `rules` dispatch, `exact` proves, `search` improves, and
`auto` chooses among them.
"""
