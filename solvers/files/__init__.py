"""Reads job lists from files as people save them.

Bytes become `grids` of cells, grids become `tables` of columns by their `headings`, and a table's
cells become exact `values`, which make a `JobList`. Published `benchmarks` go straight to tables.
"""

from solvers.files.job_list import JobList
from solvers.files.reading import read_job_lists

__all__ = ["JobList", "read_job_lists"]
