"""Simplifying and exporting programs, for `tardy explain` and the report.

Begin with `simplify`, which takes proposals from `algebra`. `latex` and `python` write a program
out, with `definitions` for its terminals. `recurring` finds what several rules share.
"""
