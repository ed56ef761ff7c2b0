"""Simplifying and exporting programs."""
