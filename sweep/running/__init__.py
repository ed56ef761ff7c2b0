"""Taking a plan through its tasks to its files.

Begin with `experiment`.
"""
