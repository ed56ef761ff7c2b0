"""From bytes to grids of cells: text, JSON and workbooks.

Begin with `opening`, which tells the kinds of file apart.
"""
