"""From configs to cells, and from cells to tasks."""
