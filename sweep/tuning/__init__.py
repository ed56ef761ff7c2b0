"""Searching GP's settings with Optuna."""
