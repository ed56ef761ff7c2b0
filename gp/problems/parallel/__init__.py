"""Rules for identical machines, with release dates and set-ups.

Begin with `problem`, and then `terminals`. `dispatcher` is the kernel that makes a pass, over the
jobs as `packing` lays them out, and `candidates` keeps its inputs up to date. `python` is the same
pass as text, for export.
"""
