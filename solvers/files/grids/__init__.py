"""From bytes to grids of cells: text, JSON and workbooks."""
