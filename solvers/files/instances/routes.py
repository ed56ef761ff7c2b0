"""Puts the rows of an operation list in order: job by job, and step by step."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any

from solvers.core.errors import require
from solvers.files.grid import Column, Table, quoted
from solvers.files.headings.header import listing
from solvers.files.headings.words import folded
from solvers.files.instances.labels import labels_of, natural_order, told_apart
from solvers.files.limits import MAX_MACHINES
from solvers.files.values.numerals import Number, readings
from solvers.jobshop.instance import NO_MACHINE

# What holds for a whole job, and may stand on any one of its rows.
OF_A_JOB = {"d": "due date", "w": "weight", "r": "release date"}
_WAY_OUT = {
    "d": " (--ignore step makes each row a job of its own)",
    "r": " (--ignore release_date leaves the column out)",
}
_ALTERNATIVES = re.compile(r"\s*(?:[,;|/+]|\b(?:or|oder|ou)\b)\s*")


@dataclass(frozen=True)
class Routes:
    """Job j has the rows `first[j]` to `first[j + 1] - 1` of the sorted table."""

    names: list[str]
    first: list[int]
    steps: list[str]
    machines: list[str]
    machine: list[int]  # by row, as `steps` are
    options: list[int]  # the first row of each operation, and the end of the last

    def by_job(self, role: str, column: Column, values: list[Number]) -> list[Number]:
        """Each job's value, on which its rows must agree."""
        for name, (first, end) in zip(self.names, pairwise(self.first), strict=True):
            for row in range(first + 1, end):
                if values[row] != values[first]:
                    raise column.error(
                        row,
                        f"the rows of job {name!r} disagree on its {OF_A_JOB[role]}: "
                        f"{quoted(column.cells[row])} here, but {quoted(column.cells[first])} in "
                        f"{column.row(first)}; give it once, or the same on each row"
                        + _WAY_OUT.get(role, ""),
                    )
        return [values[row] for row in self.first[:-1]]


def sort_into_routes(table: Table) -> Routes:
    """Sorts the table's rows, and fills in what a job states only once."""
    columns = table.columns
    rows_of: dict[str, list[int]] = {}
    for row, name in enumerate(labels_of(columns["name"])):
        if not name:
            raise columns["name"].error(row, "the cell is empty, but an operation needs its job")
        rows_of.setdefault(name, []).append(row)
    spellings: dict[str, str] = {}
    for name in rows_of:
        if (twin := spellings.setdefault(folded(name), name)) != name:
            table.warnings.append(f"took {twin!r} and {name!r} for two jobs")
    for role in filter(columns.__contains__, (*OF_A_JOB, "quantity")):
        columns[role] = _shared(columns[role], rows_of, role)
    own = [columns[role].cells for role in ("step", "machine", "p") if role in columns]
    for name, rows in rows_of.items():
        # An order may have a row to itself, above its operations.
        rows_of[name] = [row for row in rows if any(cells[row] != "" for cells in own)] or rows
    steps = _sort_steps(table, rows_of)
    order = [row for rows in rows_of.values() for row in rows]
    table.columns = {role: column.pick(order) for role, column in columns.items()}
    machines, machine = _machines(table)
    tasks = [*zip(labels_of(table.columns["name"]), steps, strict=True)]
    options = [row for row, task in enumerate(tasks) if not row or task != tasks[row - 1]]
    table.notes.append(
        f"This is a {'flexible ' if len(options) < len(order) else ''}job shop: {len(rows_of):,} "
        f"jobs, {len(options):,} operations and {len(machines):,} machines."
    )
    if "setup" in columns:
        table.notes.append("An operation's set-up begins once its job has reached the machine.")
    first = list(accumulate(map(len, rows_of.values()), initial=0))
    return Routes(list(rows_of), first, steps, machines, machine, [*options, len(order)])


def _shared(column: Column, rows_of: dict[str, list[int]], role: str) -> Column:
    """A blank cell takes the value above it in its job, or else the job's first."""
    source = list(range(len(column.cells)))
    for name, rows in rows_of.items():
        last = next((row for row in rows if column.cells[row] != ""), None)
        if last is None and role != "r":
            raise column.error(rows[0], f"job {name!r} has no {OF_A_JOB.get(role, role)}")
        for row in rows if last is not None else []:
            source[row] = last = last if last is not None and column.cells[row] == "" else row
    return column.pick(source)


def _sort_steps(table: Table, rows_of: dict[str, list[int]]) -> list[str]:
    """Sorts each job's rows, and gives the steps' labels in the new order."""
    if "step" not in table.columns:
        table.notes.append("A job's operations are done in the order of their rows.")
        return [str(step) for rows in rows_of.values() for step in range(1, len(rows) + 1)]
    column = table.columns["step"]
    labels = labels_of(column)
    used = [row for rows in rows_of.values() for row in rows]
    for row in used:
        if not labels[row]:
            raise column.error(row, "the cell is empty, but an operation needs its step")
    ranks = _ranks({labels[row] for row in used})
    if ranks is None:
        table.warnings.append(
            f"{column.name} does not number the steps, so they are done in the order of their rows"
        )
    for name, rows in rows_of.items():
        keys = {row: ranks[labels[row]] if ranks else _task(table, row) for row in rows}
        if not table.resources:
            _refuse_repeats(column, name, keys)
        if ranks:
            rows.sort(key=keys.__getitem__)
    if table.resources:
        return [labels[row] for rows in rows_of.values() for row in rows]
    routes = ([labels[row] for row in rows] for rows in rows_of.values())
    return [label for route in routes for label in told_apart(route, " #")]


def _task(table: Table, row: int) -> tuple[object, ...]:
    """A step that is a word may come again, as "Wash" does, but not as a copy of its row."""
    return tuple(table.columns[role].cells[row] for role in ("step", "machine", "p"))


def _ranks(labels: set[str]) -> dict[str, Any] | None:
    """What to sort by, if the steps are numbers, or are numbered alike: "Op 10", "20a"."""
    numbers = {label: readings(label) for label in labels}
    if all(numbers.values()):
        return {label: next(iter(found.values())) for label, found in numbers.items()}
    keys = {label: natural_order(label) for label in labels}
    numbered = all(len(key) > 1 for key in keys.values())
    return keys if numbered and len({key[0] for key in keys.values()}) == 1 else None


def _refuse_repeats(column: Column, job: str, keys: dict[int, Any]) -> None:
    seen: dict[Any, int] = {}
    for row, key in keys.items():
        if seen.setdefault(key, row) != row:
            raise column.error(
                row,
                f"job {job!r} has step {quoted(column.cells[row])} twice, here and in "
                f"{column.row(seen[key])}; give each operation a step number of its own",
            )


def _machines(table: Table) -> tuple[list[str], list[int]]:
    column = table.columns["machine"]
    labels = labels_of(column)
    if "" in labels and not table.resources:
        raise column.error(labels.index(""), "the cell is empty, but an operation needs a machine")
    first_spelling: dict[str, str] = {}
    name_of = {it: first_spelling.setdefault(folded(it), it) for it in dict.fromkeys(labels) if it}
    require(
        len(first_spelling) <= MAX_MACHINES,
        f"{table.source}: more than the limit of {MAX_MACHINES:,} machines",
    )
    for label, name in name_of.items():
        if label != name:
            table.warnings.append(f"took {label!r} and {name!r} for the same machine")
    names = sorted(first_spelling.values(), key=natural_order)
    if not table.resources and (choices := _choices(names)):
        table.warnings.append(
            f"took each of {listing(choices)} for one more machine: a choice of machines is not "
            "modelled, so name one in each row"
        )
    number = {name: index for index, name in enumerate(names)}
    return names, [number[name_of[label]] if label else NO_MACHINE for label in labels]


def _choices(names: Sequence[str]) -> list[str]:
    """Names such as "M1, M2", which have a part that another name has too."""
    parts = {name: set(_ALTERNATIVES.split(folded(name).strip("[]{}()"))) for name in names}
    return [
        name
        for name, own in parts.items()
        if len(own) > 1 and any(own & other for other in parts.values() if other is not own)
    ]
