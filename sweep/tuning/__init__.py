"""Searching GP's settings with Optuna.

Begin with `session`. `search` runs the trials, `sampling` draws them, and `verdict` gives the
advice.
"""
