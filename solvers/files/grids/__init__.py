"""From bytes to grids of cells.

Begin with `opening`, which tells the kinds of file apart. It passes them to `text` (after
`decoding`), to `json` and `json_routes`, or to `workbooks`, whose zip files `packages` checks.
"""
