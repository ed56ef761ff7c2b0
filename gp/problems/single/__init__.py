"""Formulas, dynamic rules and policies for one machine."""
