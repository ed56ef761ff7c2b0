"""Improves on the schedule of a rule, and proves what can be proved."""
