"""Tells the rows that hold jobs from the totals, remarks and blanks around them."""

import math
import re
from dataclasses import dataclass, field

from solvers.errors import InputError
from solvers.files import vocabulary
from solvers.files.grid import Cell, Grid, Row, cell_at, filled, is_value, text_of
from solvers.files.header import candidates, is_header
from solvers.files.headings import read_heading
from solvers.files.numerals import readings
from solvers.files.options import Wanted
from solvers.files.words import key, keys, words

_TOTALS = keys(vocabulary.TOTALS)
_SUMMARIES = _TOTALS | keys(vocabulary.STATISTICS)
_RULE = re.compile(r"[-=_+:| ]*")
# Only so many rows at the end are examined for totals that look just like jobs.
_FOOTER = 5


@dataclass
class Body:
    """What stands under one header. `end` is the next header's index, or the number of rows."""

    titles: list[Cell]
    end: int
    jobs: list[int] = field(default_factory=list)
    totals: list[int] = field(default_factory=list)
    remarks: list[int] = field(default_factory=list)


def read_body(grid: Grid, header: int, wanted: Wanted) -> Body:
    body = Body(list(grid.rows[header]) if header >= 0 else [], len(grid.rows))
    found = candidates(body.titles, wanted)
    p, d = found["p"][0], found["d"][0]
    numeric = [index for role in "pdw" for index in found.get(role, [])]
    for index in range(header + 1, len(grid.rows)):
        row = grid.rows[index]
        if is_value(cell_at(row, p)) and is_value(cell_at(row, d)):
            body.jobs.append(index)
        elif _is_blank(row):
            continue
        elif not body.jobs and _continues_header(row, numeric):
            body.titles = _joined(body.titles, row, numeric)
        elif not any(is_value(cell_at(row, i)) for i in numeric) and is_header(row, wanted):
            body.end = index
            break
        elif _label(row) in _SUMMARIES or _is_bare_sum(grid, body.jobs, row, p, index):
            body.totals.append(index)
        elif _is_remark(row, numeric):
            body.remarks.append(index)
        else:
            body.jobs.append(index)  # reading its cells will name the fault
    _drop_full_totals(grid, body, p, found.get("name", [None])[0])
    return body


def _is_blank(row: Row) -> bool:
    return all(isinstance(cell, str) and _RULE.fullmatch(cell) for cell in row)


def _continues_header(row: Row, numeric: list[int]) -> bool:
    """A row of units or symbols, or the second half of a heading."""
    cells = [text_of(cell_at(row, index)) for index in numeric]
    if any(map(is_value, cells)):
        return False
    return any(read_heading(f"due ({cell})").unit or read_heading(cell).role for cell in cells)


def _joined(titles: list[Cell], row: Row, numeric: list[int]) -> list[Cell]:
    """Only a unit changes what a heading means."""
    return [
        f"{title} ({text_of(row[index]).strip('()[]')})"
        if index in numeric and read_heading(f"due ({cell_at(row, index)})").unit
        else title
        for index, title in enumerate(titles)
    ]


def _label(row: Row) -> str:
    """The key of the row's first words if they name a total, or else of its very first word."""
    text = next((cell for cell in row if isinstance(cell, str) and cell and not is_value(cell)), "")
    label = words(text[:100].replace("∑", "sum"))
    return key(label) if key(label) in _SUMMARIES else key(label[:1])


def _is_remark(row: Row, numeric: list[int]) -> bool:
    cells = filled(row)
    if str(cells[0]).startswith(("# ", "//")) or (len(cells) == 1 and not is_value(cells[0])):
        return True
    return all(cell_at(row, index) == "" for index in numeric)


def _is_bare_sum(grid: Grid, jobs: list[int], row: Row, p: int, index: int) -> bool:
    """An unlabelled sum under the processing times."""
    near_end = index >= len(grid.rows) - _FOOTER or _is_blank(grid.rows[index + 1])
    unnamed = not filled(row[:p]) and all(map(is_value, filled(row)))
    return near_end and unnamed and len(jobs) > 1 and _adds_up(grid, jobs, cell_at(row, p), p)


def _adds_up(grid: Grid, jobs: list[int], total: Cell, p: int, mean: bool = False) -> bool:
    for mark in ".,":
        stated = readings(total).get(mark)
        if stated is not None:
            added = sum(readings(cell_at(grid.rows[job], p)).get(mark, 0) for job in jobs)
            if mean and math.isclose(stated, added / len(jobs), rel_tol=0.05):
                return True
            if math.isclose(stated, added, rel_tol=1e-3):
                return True
    return False


def _drop_full_totals(grid: Grid, body: Body, p: int, name: int | None) -> None:
    """A last row with every cell filled is a total only if it adds up: a job may be called Sum."""
    first = max(1, len(body.jobs) - _FOOTER)
    for position, index in enumerate(body.jobs[first:], first):
        row, above = grid.rows[index], body.jobs[:position]
        label = _label(row)
        unnamed = name is not None and cell_at(row, name) == "" and len(above) > 1
        if label not in _SUMMARIES and not unnamed:
            continue
        above = [job for job in above if job not in body.totals]
        if _adds_up(grid, above, cell_at(row, p), p, mean=label in _SUMMARIES - _TOTALS):
            body.totals.append(index)
        elif label in _TOTALS and _is_only_a_label(row, name) and index == body.jobs[-1]:
            raise InputError(
                f"{grid.source}, {grid.row_name(index)}: this looks like a totals row, but is not "
                "the sum of the jobs above it; delete it, or rename it if it is a job"
            )
    totals = set(body.totals)
    body.jobs = [job for job in body.jobs if job not in totals]


def _is_only_a_label(row: Row, name: int | None) -> bool:
    return key(words(text_of(cell_at(row, name or 0)))) in _TOTALS
