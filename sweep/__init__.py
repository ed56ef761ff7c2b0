"""Experiments, tuning and the command line. The public Python surface is `sweep.api`."""
