"""Copying results to MLflow, off the path that feeds the workers.

Begin with `tracker`, which hands `entries` to the `store`.
"""
