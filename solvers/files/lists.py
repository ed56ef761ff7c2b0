"""Job lists that come from Python rather than from a file, with the same checks."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from solvers.core.errors import require
from solvers.core.objective import without_due_dates
from solvers.files.grid import Cell, Column, SetupPairs, Table
from solvers.files.headings.meaning import ROLE_NAMES
from solvers.files.instances.assembly import job_list
from solvers.files.job_list import JobList
from solvers.files.limits import check_job_count
from solvers.files.options import Options

Setups = Mapping[tuple[object, object], object]


def from_lists(
    name: str,
    lists: Mapping[str, Iterable[object] | None],
    setups: Setups | None = None,
    machines: int | None = None,
    objective: str | None = None,
) -> JobList:
    """`lists` are columns by their role. `setups` are by (from, to), from None if idle."""
    options = Options.parse(machines=machines, objective=objective)
    row = "job" if lists.get("machine") is None else "operation"
    columns = {
        role: Column(ROLE_NAMES[role], list(map(_cell, given)), lambda i: f"{name}, {row} {i + 1}")
        for role, given in lists.items()
        if given is not None
    }
    require(
        "d" in columns or not options.needs_due_dates,
        f"{name}: {options.objective} needs due dates; without them, the objective is "
        f"{without_due_dates()}",
    )
    require(
        {"machine", "name"} <= columns.keys() or not columns.keys() & {"machine", "step"},
        f"{name}: a job shop needs the job's name and the machine of each operation",
    )
    n = len(columns["p"].cells)
    require(n, f"{name}: there are no jobs")
    check_job_count(name, n)
    for column in columns.values():
        count = len(column.cells)
        require(count == n, f"{name}: there are {n} processing times, but {count} {column.name}")
    pairs = None if setups is None else _pairs(name, setups)
    return job_list(name, Table(name, columns, decimal_point=True, setups=pairs), options)


def _pairs(name: str, setups: Setups) -> SetupPairs:
    keys = list(setups) if isinstance(setups, Mapping) else []
    require(
        keys and all(isinstance(key, tuple) and len(key) == 2 for key in keys),
        f"{name}: setups must map each pair (from, to) to its time",
    )
    before, after = (
        ["" if it is None else str(it) for it in side] for side in zip(*keys, strict=True)
    )
    cells = list(map(_cell, setups.values()))
    times = Column("set-up times", cells, lambda i: f"{name}, set-up {i + 1}")
    return SetupPairs(name, before, after, times, decimal_point=True)


def _cell(value: object) -> Cell:
    """Text is what a float, a Decimal and a NumPy number have in common: 0.1 stays one tenth."""
    return str(float(value) if isinstance(value, Fraction) else value)
