"""Simplifying and exporting programs.

Begin with `simplify`. `latex` and `python` write a program out.
"""
