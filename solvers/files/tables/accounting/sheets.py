"""Judges each sheet or block of rows that was not used."""

from collections.abc import Iterable, Sequence
from itertools import islice

from solvers.files.grid import Grid, filled, is_value, text_of
from solvers.files.headings.header import listing
from solvers.files.headings.vocabulary.shop import HARMLESS_SHEETS
from solvers.files.headings.words import folded, key, keys, words
from solvers.files.options import Options
from solvers.files.table import Table

_HARMLESS = keys(HARMLESS_SHEETS)
_SAMPLE = 2000
_FORMS = "--resources, --downtime and --setups say what such a table holds"


def account_for_sheets(table: Table, unused: Iterable[Grid], options: Options) -> None:
    """Warn of each unused grid that might change the plan."""
    for grid in unused:
        if grid.name not in table.left_out and (reason := _reason(table, grid, options)):
            way_out = f'; --ignore "sheet {grid.label}" leaves it out' if grid.label else ""
            table.leave_out(grid.name, reason + way_out)


def _reason(table: Table, grid: Grid, options: Options) -> str:
    rows = [cells for row in islice(grid.rows, _SAMPLE) if (cells := filled(row))]
    is_passed_over = grid.is_hidden or options.sheet is not None
    if len(rows) < 2 and not any(is_value(cell) for row in rows for cell in row):
        return ""  # at most headings, as in a template whose example is deleted
    if options.strict and options.sheet is None:
        return "it is not used"
    if key(words(grid.label)) in _HARMLESS or _is_a_plan(rows):
        return ""
    if shared := _shared_keys(table, rows):
        return (
            f"it names {listing(shared, most=3)}, as the jobs do, but is in no form that is read; "
            f"{_FORMS}"
        )
    has_figures = sum(len(row) > 1 and any(map(is_value, row)) for row in rows)
    is_a_list = len(rows) > 1 and all(is_value(row[0]) for row in rows[1:])
    if (has_figures or is_a_list) and not is_passed_over:
        return f"it holds figures in no form that is read; {_FORMS}"
    return ""


def _is_a_plan(rows: Sequence[Sequence[object]]) -> bool:
    """Return whether the rows are one machine's sheet in a workbook that we have saved."""
    return bool(rows) and {"position", "job", "start", "finish"} <= set(rows[0])


def _shared_keys(table: Table, rows: Sequence[Sequence[object]]) -> list[str]:
    """Return the names that these rows share with the table. Numbers match by chance too often."""
    columns = [
        column for role, column in table.columns.items() if role in ("name", "machine", "family")
    ]
    cells = (
        cell for column in (*columns, *table.unused()) for cell in islice(column.cells, _SAMPLE)
    )
    ours = {folded(cell) for cell in cells if isinstance(cell, str) and cell and not is_value(cell)}
    theirs = (text_of(cell) for row in rows for cell in row if isinstance(cell, str))
    return list(dict.fromkeys(name for name in theirs if folded(name) in ours))
