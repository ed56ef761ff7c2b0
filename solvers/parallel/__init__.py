"""One or more identical machines, with release dates and set-ups.

Begin with `instance`, and `schedule` for what a sequence costs. `rules` dispatch, `exact` and
`bounds` prove, `search` improves, and `auto` chooses among them.
"""
