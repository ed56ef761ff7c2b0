"""Puts the rows of an operation list in order: job by job, and step by step."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import Any

from solvers.core.errors import counted
from solvers.files.grid import Column, quoted
from solvers.files.headings.words import folded
from solvers.files.instances.labels import (
    first_repeat,
    job_names,
    labels_of,
    natural_order,
    told_apart,
)
from solvers.files.instances.machines import number_machines, spread_choices
from solvers.files.table import Table
from solvers.files.values.numerals import Number, readings

# What holds for a whole job, and may stand on any one of its rows.
OF_A_JOB = {"d": "due date", "w": "weight", "r": "release date"}
_WAY_OUT = {"d": " (--ignore step makes each row a job of its own)"}
_DOTTED = re.compile(r"[0-9]+(?:\.([0-9]+))*")

RowsByJob = dict[str, list[int]]


@dataclass(frozen=True)
class Routes:
    """The routes of a sorted table. Job j has the rows `first[j]` to `first[j + 1] - 1`."""

    names: list[str]
    first: list[int]
    steps: list[str]
    machines: list[str]
    machine: list[int]  # by row, as `steps` are
    options: list[int]  # the first row of each operation, and the end of the last

    def by_job(self, role: str, column: Column, values: list[Number]) -> list[Number]:
        """Return each job's value, on which its rows must agree."""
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

    def keeping(self, rows: Sequence[int]) -> "Routes":
        """Return the routes with only these rows, which must leave each operation an option."""
        return replace(
            self,
            first=[bisect_left(rows, row) for row in self.first],
            options=[bisect_left(rows, row) for row in self.options],
            steps=[self.steps[row] for row in rows],
            machine=[self.machine[row] for row in rows],
        )

    def operations(self) -> list[tuple[str, str]]:
        """Return each operation's job and step."""
        spans = zip(self.names, pairwise(self.first), strict=True)
        jobs = [name for name, (first, end) in spans for _ in range(first, end)]
        return [(jobs[row], self.steps[row]) for row in self.options[:-1]]


def sort_into_routes(table: Table) -> Routes:
    """Sort the table's rows, fill in what a job states only once, and give each option a row."""
    rows_of = _rows_by_job(table)
    for role in "d", "w", "quantity":
        if role in table.columns:
            table.columns[role] = _shared(table.columns[role], rows_of, role)
    if "family" in table.columns and table.is_headed:
        table.columns["family"] = _family_of_the_job(table.columns["family"], rows_of)
    headings = _drop_order_rows(table, rows_of)
    steps = _sort_steps(table, rows_of)
    if "r" in table.columns:
        table.columns["r"] = _releases(table, rows_of, headings)
    table.keep([row for rows in rows_of.values() for row in rows])
    first = list(accumulate(map(len, rows_of.values()), initial=0))
    options = sorted({*first, *(at for at in range(1, len(steps)) if steps[at] != steps[at - 1])})
    origins = spread_choices(table) if table.is_headed or table.has_one_step else range(len(steps))
    if len(origins) > len(steps):
        first = [bisect_left(origins, row) for row in first]
        options = [bisect_left(origins, row) for row in options]
        steps = [steps[row] for row in origins]
    routes = Routes(list(rows_of), first, steps, *number_machines(table), options)
    _refuse_repeated_machines(table.columns["machine"], routes)
    _describe(table, routes)
    return routes


def _rows_by_job(table: Table) -> RowsByJob:
    is_a_row_each = table.has_one_step and not (table.has_options and "name" in table.columns)
    rows_of: RowsByJob = {}
    names = job_names(table) if is_a_row_each else labels_of(table.columns["name"])
    for row, name in enumerate(names):
        if not name:
            raise table.columns["name"].error(
                row, "the cell is empty, but an operation needs its job"
            )
        rows_of.setdefault(name, []).append(row)
    if is_a_row_each:
        return rows_of
    spellings: dict[str, str] = {}
    for name in rows_of:
        twin = spellings.setdefault(folded(name), name)
        if twin != name:
            table.warnings.append(f"took {twin!r} and {name!r} for two jobs")
    return rows_of


def _shared(column: Column, rows_of: RowsByJob, role: str) -> Column:
    """Fill each blank cell with the value above it in its job, or else with the job's first."""
    source = list(range(len(column.cells)))
    for name, rows in rows_of.items():
        last = next((row for row in rows if column.cells[row] != ""), None)
        if last is None and role != "r":
            raise column.error(rows[0], f"job {name!r} has no {OF_A_JOB.get(role, role)}")
        if last is None:
            continue
        for row in rows:
            if column.cells[row] != "":
                last = row
            source[row] = last
    return column.pick(source)


def _family_of_the_job(column: Column, rows_of: RowsByJob) -> Column:
    """Give all of a job's rows the family of its first, if no job names one anywhere else."""
    if any(column.cells[row] != "" for rows in rows_of.values() for row in rows[1:]):
        return column
    source = {row: rows[0] for rows in rows_of.values() for row in rows}
    return column.pick([source[row] for row in range(len(source))])


def _drop_order_rows(table: Table, rows_of: RowsByJob) -> RowsByJob:
    """Drop the rows that an order has to itself, above its operations, and return them."""
    of_operations = [
        table.columns[role].cells for role in ("step", "machine", "p") if role in table.columns
    ]
    headings = {}
    for name, rows in rows_of.items():
        operations = [row for row in rows if any(cells[row] != "" for cells in of_operations)]
        if 0 < len(operations) < len(rows):
            headings[name], rows_of[name] = sorted(set(rows) - set(operations)), operations
    return headings


def _releases(table: Table, rows_of: RowsByJob, headings: RowsByJob) -> Column:
    """Return each row's release date.

    In people's tables a release date is its step's own, and that of an order goes to its first
    step. Otherwise it holds for the whole job.
    """
    column = table.columns["r"]
    if not table.is_headed:
        return _shared(column, rows_of, "r")
    source = list(range(len(column.cells)))
    for name, rows in headings.items():
        for row in (row for row in rows if column.cells[row] != ""):
            first = rows_of[name][0]
            if column.cells[first] not in ("", column.cells[row]):
                cause = f"job {name!r} has another release date in {column.row(first)}; give one"
                raise column.error(row, cause)
            source[first] = row
    return column.pick(source)


def _sort_steps(table: Table, rows_of: RowsByJob) -> list[str]:
    """Sort each job's rows, and return the steps' labels in the new order."""
    if "step" not in table.columns:
        if table.has_one_step or table.has_options:
            return ["1" for rows in rows_of.values() for _ in rows]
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
    routes = (_route(table, name, rows, labels, ranks) for name, rows in rows_of.items())
    return [label for route in routes for label in route]


def _route(
    table: Table, job: str, rows: list[int], labels: list[str], ranks: dict[str, Any] | None
) -> list[str]:
    """Sort one job's rows, and return their labels, which are equal only for options."""
    if table.has_options:
        seen: dict[str, int] = {}
        keys = {
            row: ranks[labels[row]] if ranks else seen.setdefault(labels[row], row) for row in rows
        }
        rows.sort(key=keys.__getitem__)
        label_of = {keys[row]: labels[row] for row in reversed(rows)}
        return [label_of[keys[row]] for row in rows]
    keys = {row: ranks[labels[row]] if ranks else _row_identity(table, row) for row in rows}
    _refuse_repeats(table, job, keys)
    if ranks:
        rows.sort(key=keys.__getitem__)
    return told_apart([labels[row] for row in rows], " #")


def _row_identity(table: Table, row: int) -> tuple[object, ...]:
    """Return a row's step, machine and time: "Wash" may come again, but not as a mere copy."""
    return tuple(table.columns[role].cells[row] for role in ("step", "machine", "p"))


def _ranks(labels: set[str]) -> dict[str, Any] | None:
    """Return each step's sort key, if the steps are numbers or numbered alike: "Op 10", "20a"."""
    numbers = {label: readings(label) for label in labels}
    if all(numbers.values()) and not _is_an_outline(labels):
        return {label: next(iter(found.values())) for label, found in numbers.items()}
    keys = {label: natural_order(label) for label in labels}
    numbered = all(len(key) > 1 for key in keys.values())
    return keys if numbered and len({key[0] for key in keys.values()}) == 1 else None


def _is_an_outline(labels: set[str]) -> bool:
    """Return whether the steps are numbered as in an outline, where 1.10 follows 1.9."""
    ends = [match[1] or "" for match in map(_DOTTED.fullmatch, labels) if match]
    has_tens = any(len(end) > 1 and end.endswith("0") and int(end[:18]) for end in ends)
    return len(ends) == len(labels) and has_tens and any(len(end) == 1 for end in ends)


def _refuse_repeats(table: Table, job: str, keys: dict[int, Any]) -> None:
    repeat = first_repeat(keys.items())
    if not repeat:
        return
    row, earlier = repeat
    column, machines = table.columns["step"], table.columns["machine"].cells
    is_a_choice = table.is_headed and machines[row] != machines[earlier]
    choice = ", or --alternatives if it needs only one of these machines" if is_a_choice else ""
    raise column.error(
        row,
        f"job {job!r} has step {quoted(column.cells[row])} twice, here and in "
        f"{column.row(earlier)}; give each operation a step number of its own{choice}",
    )


def _refuse_repeated_machines(column: Column, routes: Routes) -> None:
    if len(routes.options) > len(routes.steps):  # no operation has a choice
        return
    for first, end in pairwise(routes.options):
        if repeat := first_repeat(enumerate(routes.machine[first:end], first)):
            row, _ = repeat
            raise column.error(row, f"an operation has {quoted(column.cells[row])} twice")


def _describe(table: Table, routes: Routes) -> None:
    jobs, operations = counted(len(routes.names), "job"), len(routes.options) - 1
    machines = counted(len(routes.machines), "machine")
    if table.has_one_step:
        table.notes.append(f"There are {jobs} of one step, and {machines}.")
        return
    kind = "flexible job shop" if operations < len(routes.steps) else "job shop"
    table.notes.append(
        f"This is a {kind}: {jobs}, {counted(operations, 'operation')} and {machines}."
    )
