"""`tardy tune`: searching a method's settings with Optuna.

Begin with `session`. `plan` checks the request, and builds a `space` of `dimensions`. `search` runs
the trials of a `study`, which `sampling` draws from the model in `surface`. `verdict` compares the
winner with the defaults, and `files`, `report` and `entries` write the results.
"""
