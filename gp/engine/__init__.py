"""Genetic programming that knows no problem. Begin with the loop in `evolution.py`."""
