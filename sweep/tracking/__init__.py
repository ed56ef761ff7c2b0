"""Copying results to MLflow, off the path that feeds the workers."""
