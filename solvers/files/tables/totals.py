"""Recognises totals rows. A job may be called Sum, so a full row must also add up."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from solvers.core.errors import InputError
from solvers.files.grid import Cell, Grid, Row, cell_at, is_value
from solvers.files.headings.vocabulary import columns as vocabulary
from solvers.files.headings.words import key, keys, words
from solvers.files.values.numerals import readings

_TOTALS = keys(vocabulary.TOTALS)
_SUMMARIES = _TOTALS | keys(vocabulary.STATISTICS)
# A long table is searched for totals only if this many rows at either end have one.
_SAMPLE = 500


def _label(row: Row) -> list[str]:
    text = next((cell for cell in row if isinstance(cell, str) and cell and not is_value(cell)), "")
    return words(text[:100].replace("∑", "sum"))


def is_summary(row: Row) -> bool:
    """Return whether the row is labelled "Total", "Average" or the like, and no more."""
    return key(_label(row)) in _SUMMARIES


def may_be_summary(row: Row) -> bool:
    """Return whether the row's label begins or ends as a summary's does.

    The label alone cannot tell "Total hours" or "Week 2 total" from "Total rebuild".
    """
    label = _label(row)
    return key(label) in _SUMMARIES or key(label[:1]) in _SUMMARIES or key(label[-1:]) in _TOTALS


def rows_that_add_up(grid: Grid, jobs: list[int], p: int, d: int, name: int) -> Iterator[int]:
    """Yield those of the supposed jobs that are really the sum or mean of the rows above."""
    if not jobs:
        return
    if any(may_be_summary(grid.rows[job]) for job in jobs[:_SAMPLE] + jobs[-_SAMPLE:]):
        yield from _labelled_sums(grid, jobs, p, d)
    if _is_bare_sum([grid.rows[job] for job in jobs], p, d, name):
        yield jobs[-1]


def _amount(cell: Cell) -> float:
    return float(next(iter(readings(cell).values()), math.nan))


def _is_sum(stated: float, added: float) -> bool:
    return math.isclose(stated, added, rel_tol=1e-3)  # the jobs' times may have been rounded


@dataclass
class _RunningTotals:
    """The running figures of a column, against which a supposed total is checked."""

    total: float = 0
    subtotal: float = 0
    largest: float = 0
    count: int = 0

    def add(self, amount: float) -> None:
        self.total += amount
        self.subtotal += amount
        self.largest = max(self.largest, amount)
        self.count += 1

    def sums_to(self, amount: float) -> bool:
        return _is_sum(amount, self.total) or _is_sum(amount, self.subtotal)


def _labelled_sums(grid: Grid, jobs: list[int], p: int, d: int) -> Iterator[int]:
    times, dues = _RunningTotals(), _RunningTotals()
    for job in jobs:
        row = grid.rows[job]
        time, due = _amount(cell_at(row, p)), _amount(cell_at(row, d))
        if times.count and may_be_summary(row):
            no_due_date = not is_value(cell_at(row, d)) or dues.sums_to(due)
            if (no_due_date and times.sums_to(time)) or _is_as_labelled(row, time, times):
                times.subtotal = dues.subtotal = 0
                yield job
                continue
            if time > times.largest and (key(_label(row)) in _TOTALS or times.sums_to(time)):
                raise InputError(
                    f"{grid.source}, {grid.row_name(job)}: this looks like a totals row, but not "
                    "all of it adds up; delete it, or rename it if it is a job"
                )
        times.add(time)
        dues.add(due)


def _is_as_labelled(row: Row, time: float, times: _RunningTotals) -> bool:
    if times.count < 2 or not is_summary(row):
        return False
    if key(_label(row)) in _TOTALS:
        # Times such as "2 h" are not added up here, so their label is trusted.
        return times.sums_to(time) or math.isnan(times.total)
    return abs(time - times.total / times.count) < 0.05


def _is_bare_sum(rows: list[Row], p: int, d: int, name: int) -> bool:
    """Return whether the last row is a sum without a name, with no due date or a summed one."""
    *above, last = rows

    def adds_up(column: int) -> bool:
        added = sum(_amount(cell_at(row, column)) for row in above)
        return _is_sum(_amount(cell_at(last, column)), added)

    if name in (p, d):  # with no names to go by, 1 + 2 = 3 is too likely by chance
        return len(above) > 2 and cell_at(last, d) == "" and adds_up(p)
    unnamed = len(above) > 1 and cell_at(last, name) == "" and cell_at(above[-1], name) != ""
    return unnamed and adds_up(p) and (cell_at(last, d) == "" or adds_up(d))
