"""Recognises totals rows. A job may be called Sum, so a full row must also add up."""

import math
from collections.abc import Iterator

from solvers.errors import InputError
from solvers.files import vocabulary
from solvers.files.grid import Cell, Grid, Row, cell_at, is_value
from solvers.files.numerals import readings
from solvers.files.words import key, keys, words

_TOTALS = keys(vocabulary.TOTALS)
_SUMMARIES = _TOTALS | keys(vocabulary.STATISTICS)
# A long table is searched for totals only if this many rows at either end have one.
_SAMPLE = 500


def _label(row: Row) -> list[str]:
    text = next((cell for cell in row if isinstance(cell, str) and cell and not is_value(cell)), "")
    return words(text[:100].replace("∑", "sum"))


def is_summary(row: Row) -> bool:
    """Whether the row is labelled "Total", "Average" or the like, and no more."""
    return key(_label(row)) in _SUMMARIES


def may_be_summary(row: Row) -> bool:
    """The label alone cannot tell "Total hours" or "Week 2 total" from "Total rebuild"."""
    label = _label(row)
    return key(label) in _SUMMARIES or key(label[:1]) in _SUMMARIES or key(label[-1:]) in _TOTALS


def rows_that_add_up(grid: Grid, jobs: list[int], p: int, d: int, name: int) -> Iterator[int]:
    """Those of the supposed jobs that are really the sum or mean of the rows above."""
    if not jobs:
        return
    if any(may_be_summary(grid.rows[job]) for job in jobs[:_SAMPLE] + jobs[-_SAMPLE:]):
        yield from _labelled_sums(grid, jobs, p)
    if _is_bare_sum([grid.rows[job] for job in jobs], p, d, name):
        yield jobs[-1]


def _amount(cell: Cell) -> float:
    return float(next(iter(readings(cell).values()), math.nan))


def _is_sum(stated: float, added: float) -> bool:
    return math.isclose(stated, added, rel_tol=1e-3)  # the jobs' times may have been rounded


def _labelled_sums(grid: Grid, jobs: list[int], p: int) -> Iterator[int]:
    total = subtotal = longest = 0.0
    count = 0
    for job in jobs:
        row = grid.rows[job]
        amount = _amount(cell_at(row, p))
        if count and may_be_summary(row):
            is_total = key(_label(row)) in _TOTALS
            is_mean = is_summary(row) and not is_total and abs(amount - total / count) < 0.05
            # Times such as "2 h" are not added up here, so their label is trusted.
            trusted = is_total and math.isnan(total)
            if _is_sum(amount, total) or _is_sum(amount, subtotal) or is_mean or trusted:
                subtotal = 0
                yield job
                continue
            if is_total and amount > longest:
                raise InputError(
                    f"{grid.source}, {grid.row_name(job)}: this looks like a totals row, but is "
                    "not the sum of the jobs above it; delete it, or rename it if it is a job"
                )
        total, subtotal, longest = total + amount, subtotal + amount, max(longest, amount)
        count += 1


def _is_bare_sum(rows: list[Row], p: int, d: int, name: int) -> bool:
    """A last row without a name, and with a due date that is missing or a sum as well."""
    *above, last = rows

    def adds_up(column: int) -> bool:
        added = sum(_amount(cell_at(row, column)) for row in above)
        return _is_sum(_amount(cell_at(last, column)), added)

    if name in (p, d):  # with no names to go by, 1 + 2 = 3 is too likely by chance
        return len(above) > 2 and cell_at(last, d) == "" and adds_up(p)
    unnamed = len(above) > 1 and cell_at(last, name) == "" != cell_at(above[-1], name)
    return unnamed and adds_up(p) and (cell_at(last, d) == "" or adds_up(d))
