"""Reads job lists from files as people save them.

Begin with `reading`. Bytes become `grids` of cells, and grids become `tables` of columns by their
`headings`. A table's cells become exact `values` and `times`, from which `instances` builds a
`JobList`. Published `benchmarks` go straight to tables, as do Python's `lists`.

`grid`, `table` and `job_list` define what passes from one stage to the next. `options` are the
user's flags, `limits` bound a file's size, and `optima` reads published values.
"""

from solvers.files.job_list import JobList
from solvers.files.reading import read_job_lists

__all__ = ["JobList", "read_job_lists"]
