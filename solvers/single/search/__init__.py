"""Local searches.

Begin with `dynasearch`, which `auto` uses. `interchange`, `annealing` and `nbr` are those of the
1998 report.
"""
