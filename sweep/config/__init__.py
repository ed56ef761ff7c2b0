"""From a command line to validated settings for each cell.

Begin with `request`. `compose` calls Hydra, `expand` makes the cells, and `schema` checks them.
"""
