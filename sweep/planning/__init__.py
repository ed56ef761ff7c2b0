"""From configs to cells, and from cells to tasks.

Begin with `plan`, and then `tasks`.
"""
