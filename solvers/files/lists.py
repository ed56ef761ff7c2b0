"""Job lists that come from Python rather than from a file, with the same checks."""

from collections.abc import Iterable
from fractions import Fraction

from solvers.core.errors import require
from solvers.files.grid import Cell, Column, Table
from solvers.files.headings.meaning import ROLE_NAMES
from solvers.files.instances.assembly import job_list
from solvers.files.job_list import JobList
from solvers.files.limits import check_job_count
from solvers.files.options import Options


def from_lists(
    name: str,
    p: Iterable[object],
    d: Iterable[object],
    w: Iterable[object] | None,
    names: Iterable[object] | None,
) -> JobList:
    columns = {
        role: Column(ROLE_NAMES[role], list(map(_cell, values)), lambda i: f"{name}, job {i + 1}")
        for role, values in {"p": p, "d": d, "w": w, "name": names}.items()
        if values is not None
    }
    n = len(columns["p"].cells)
    require(n, f"{name}: there are no jobs")
    check_job_count(name, n)
    for column in columns.values():
        count = len(column.cells)
        require(count == n, f"{name}: there are {n} processing times, but {count} {column.name}")
    return job_list(name, Table(name, columns, decimal_point=True), Options.parse())


def _cell(value: object) -> Cell:
    """Text is what a float, a Decimal and a NumPy number have in common: 0.1 stays one tenth."""
    return str(float(value) if isinstance(value, Fraction) else value)
