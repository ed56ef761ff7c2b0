"""Reads job shops as JSPLIB has them: "jobs machines", then each job's pairs "machine time"."""

from collections.abc import Sequence
from itertools import dropwhile

from solvers.core.errors import require
from solvers.files.benchmarks.lines import Line, column, lines_of
from solvers.files.limits import check_job_count
from solvers.files.table import Table

_FORM = (
    "--format jsplib is a line 'jobs machines', then a line of 'machine time' pairs for each job"
)


def jsplib_table(source: str, text: str) -> Table:
    """Read one instance. Jobs and steps are numbered from 1; machines keep their numbers."""
    lines = list(dropwhile(lambda line: not _is_size(line.text), lines_of(source, text)))
    require(lines, f"{source}: {_FORM}")
    size, *routes = (line for line in lines if line.text.strip("+"))
    jobs, machines = size.numbers()
    if jobs != len(routes) or not jobs:
        raise size.error(f"announces {jobs} jobs, but {len(routes)} lines follow; {_FORM}")
    operations, places = [], []
    for job, line in enumerate(routes, 1):
        numbers = line.numbers()
        if len(numbers) % 2:
            raise line.error(f"{len(numbers)} numbers make no pairs; {_FORM}")
        pairs = zip(numbers[::2], numbers[1::2], strict=True)
        operations += [(job, step, *pair) for step, pair in enumerate(pairs, 1)]
        places += [line] * (len(numbers) // 2)
        check_job_count(source, len(operations))
    return operations_table(source, operations, places, machines)


def operations_table(
    source: str,
    operations: Sequence[tuple[int, ...]],
    places: Sequence[Line],
    machines: int,
    has_options: bool = False,
) -> Table:
    """Make a table from rows of job, step, machine and time. Machines may count from 0 or 1."""
    first = 0 if any(machine == 0 for _, _, machine, _ in operations) else 1
    for (_, _, machine, _), line in zip(operations, places, strict=True):
        if not first <= machine < first + machines:
            raise line.error(f"there is no machine {machine} among the {machines} announced")
    roles = zip(("name", "step", "machine", "p"), zip(*operations, strict=True), strict=True)
    return Table(
        source,
        {role: column(role, cells, places) for role, cells in roles},
        has_options=has_options,
    )


def _is_size(text: str) -> bool:
    words = text.split()
    return len(words) == 2 and all(map(str.isdecimal, words))
