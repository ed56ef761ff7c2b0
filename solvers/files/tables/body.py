"""Tells the rows that hold jobs from the totals, remarks and blanks around them."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from solvers.files.grid import Cell, Grid, Row, cell_at, filled, is_value, text_of
from solvers.files.headings.header import Candidates, Wanted, is_header, lists_operations
from solvers.files.headings.meaning import is_known_heading, read_heading
from solvers.files.headings.units import unit_named
from solvers.files.tables.contents import fitting_candidates
from solvers.files.tables.totals import is_summary, may_be_summary, rows_that_add_up

_SAMPLE = 30
_RULE = re.compile(r"[-=_+:| ]*")


@dataclass
class Body:
    """What stands under one header. `end` is the next header's index, or the number of rows."""

    titles: list[Cell]
    found: Candidates
    end: int
    jobs: list[int] = field(default_factory=list)
    totals: list[int] = field(default_factory=list)
    remarks: list[int] = field(default_factory=list)


def read_body(grid: Grid, header: int, wanted: Wanted) -> Body:
    """Sort the rows under a header, down to the next one."""
    titles = list(grid.rows[header]) if header >= 0 else []
    found = fitting_candidates(titles, grid.rows[header + 1 : header + _SAMPLE], wanted)
    body, places = Body(titles, found, len(grid.rows)), _Places.of(found, wanted)
    if header > 0 and all(map(unit_named, map(str, filled(grid.rows[header - 1])))):
        body.titles = _joined(body.titles, grid.rows[header - 1], places.timed)
    p, d, route = places.p, places.d, places.route
    for index in range(header + 1, len(grid.rows)):
        row = grid.rows[index]
        if is_value(cell_at(row, p)) and (is_value(cell_at(row, d)) or _is_operation(row, route)):
            body.jobs.append(index)
        elif not _is_blank(row) and not _sort_other_row(grid, index, body, places, wanted):
            break
    _drop_what_is_no_job(grid, body, places)
    return body


class _Places(NamedTuple):
    """The columns by which a row shows what it is."""

    p: int
    d: int  # the same as `p`, if there are no due dates
    numeric: list[int]  # of times, due dates and weights
    timed: list[int]  # those, and any others that may have a unit
    route: list[int]  # of the step and the machine, if the rows are operations

    @classmethod
    def of(cls, found: Candidates, wanted: Wanted) -> "_Places":
        p = found["p"][0]
        numeric = [index for role in "pdw" for index in found.get(role, [])]
        others = [i for role in ("r", "setup", "lag", "fixed_start") for i in found.get(role, [])]
        route = []
        if lists_operations(found, wanted):
            route = [found[role][0] for role in ("step", "machine") if role in found]
        return cls(p, found.get("d", [p])[0], numeric, numeric + others, route)


def _sort_other_row(grid: Grid, index: int, body: Body, places: _Places, wanted: Wanted) -> bool:
    """Sort a row that lacks a job's values. Return False if the table has ended before it."""
    row, route = grid.rows[index], places.route
    if not body.jobs and _continues_header(row, places.timed):
        body.titles = _joined(body.titles, row, places.timed)
    elif not any(is_value(cell_at(row, i)) for i in places.numeric) and is_header(row, wanted):
        body.end = index
        return False
    elif route and _belongs_to_a_route(grid, index, body.found, route):
        body.jobs.append(index)
    elif body.jobs and _starts_another_table(grid, index):
        body.end = _next_header(grid, index, wanted)
        body.remarks += [i for i in range(index, body.end) if not _is_blank(grid.rows[i])]
        return False
    elif is_summary(row):
        body.totals.append(index)
    elif _is_remark(row, places.numeric) or (route and filled(row) == [cell_at(row, places.p)]):
        body.remarks.append(index)
    else:
        body.jobs.append(index)  # reading its cells will name the fault
    return True


def _drop_what_is_no_job(grid: Grid, body: Body, places: _Places) -> None:
    """Take footnotes, and rows that add up those above them, out of the jobs."""
    p, d, route = places.p, places.d, places.route
    if not (body.jobs and _is_operation(grid.rows[body.jobs[-1]], route)):
        _drop_footnotes(grid, body, p, d)
    if route and all(_is_operation(grid.rows[job], route) for job in body.jobs):
        return
    sums = rows_that_add_up(grid, body.jobs, p, d, body.found.get("name", [0])[0])
    if totals := {row for row in sums if not _is_operation(grid.rows[row], route)}:
        body.totals += totals
        body.jobs = [job for job in body.jobs if job not in totals]


def _is_operation(row: Row, route: list[int]) -> bool:
    """Return whether a row has its step and machine, and so needs no due date to be taken."""
    return bool(route) and all(cell_at(row, i) != "" for i in route) and not _is_blank(row)


def _belongs_to_a_route(grid: Grid, index: int, found: Candidates, route: list[int]) -> bool:
    """Return whether a row without a time is still an operation, or names the job below it."""
    row = grid.rows[index]
    above = grid.rows[index - 1] if index > 0 else ()
    below = grid.rows[index + 1] if index + 1 < len(grid.rows) else ()
    at = next((index for index in found.get("name", []) if index not in route), 0)
    name = cell_at(row, at)
    if _is_operation(row, route):
        return name in ("", cell_at(above, at), cell_at(below, at))
    nameless_below = cell_at(below, at) == "" and _is_operation(below, route)
    return name != "" and nameless_below and not is_summary(row)


def _is_blank(row: Row) -> bool:
    return all(isinstance(cell, str) and _RULE.fullmatch(cell) for cell in row)


def _starts_another_table(grid: Grid, index: int) -> bool:
    """Return whether a row holds other headings, such as of results, set off by a gap."""
    cells = filled(grid.rows[index])
    set_off = len(filled(grid.rows[index - 1])) <= 1
    if not set_off or len(cells) < 2 or any(map(is_value, cells)):
        return False
    return any(is_known_heading(str(cell)) and len(str(cell)) > 2 for cell in cells)


def _next_header(grid: Grid, start: int, wanted: Wanted) -> int:
    rows = range(start, len(grid.rows))
    return next((index for index in rows if is_header(grid.rows[index], wanted)), len(grid.rows))


def _continues_header(row: Row, numeric: list[int]) -> bool:
    """Return whether a row holds units or symbols, or the second half of the headings."""
    cells = [text_of(cell_at(row, index)) for index in numeric]
    if any(map(is_value, cells)):
        return False
    return any(read_heading(f"due ({cell})").unit or read_heading(cell).role for cell in cells)


def _joined(titles: list[Cell], row: Row, numeric: list[int]) -> list[Cell]:
    """Return the headings with the units from another row. Nothing else changes their meaning."""
    return [
        f"{title} ({text_of(row[index]).strip('()[]')})"
        if index in numeric and read_heading(f"due ({cell_at(row, index)})").unit
        else title
        for index, title in enumerate(titles)
    ]


def _is_comment(row: Row) -> bool:
    return str(filled(row)[0]).startswith(("# ", "//"))


def _is_remark(row: Row, numeric: list[int]) -> bool:
    return _is_comment(row) or all(cell_at(row, index) == "" for index in numeric)


def _drop_footnotes(grid: Grid, body: Body, p: int, d: int) -> None:
    """Take notes and statistics off the end of the jobs. Among the jobs, they would be faults."""
    while body.jobs:
        row = grid.rows[body.jobs[-1]]
        values = is_value(cell_at(row, p)) + is_value(cell_at(row, d))
        if values == 2 or not (may_be_summary(row) or (len(filled(row)) == 1 and not values)):
            return
        body.remarks.append(body.jobs.pop())
