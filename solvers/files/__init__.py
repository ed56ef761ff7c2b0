"""Reads job lists from files as people save them.

Bytes become grids of cells (`workbooks`, `text_grid`, `json_grids`), grids become tables of named
columns (`layout`, `bare`, `orlib`), and a table's cells become exact numbers (`job_list`).
"""

from solvers.files.job_list import JobList
from solvers.files.reading import read_job_lists

__all__ = ["JobList", "read_job_lists"]
