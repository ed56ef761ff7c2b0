"""Formulas, dynamic rules and policies for one machine.

Begin with `problem`, and then `terminals`.
"""
