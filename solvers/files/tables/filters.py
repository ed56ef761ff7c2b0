"""`--where`: keeps the rows that meet its conditions."""

import operator
import re
from collections.abc import Callable
from datetime import datetime

from solvers.core.errors import InputError, counted, require
from solvers.files.grid import Cell, Column, filled, quoted, text_of
from solvers.files.headings.header import listing
from solvers.files.headings.words import folded, squeezed
from solvers.files.options import Condition, Options
from solvers.files.table import Table
from solvers.files.values import dates
from solvers.files.values.numerals import CellError, Number, Numerals, read_cells

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_OF_A_JOB = ("d", "w", "quantity")


def keep_rows(table: Table, options: Options) -> None:
    """Leave out each row that fails a condition."""
    if not options.conditions:
        return
    columns = [_column(table, condition) for condition in options.conditions]
    tests = [
        _meets(table, _by_job(table, column), condition, options)
        for column, condition in zip(columns, options.conditions, strict=True)
    ]
    kept = [row for row, meets in enumerate(zip(*tests, strict=True)) if all(meets)]
    given = " and ".join(repr(condition.text) for condition in options.conditions)
    require(kept, f"{table.source}: --where {given} leaves none of {counted(table.rows, 'row')}")
    table.notes.append(
        f"--where leaves out {table.rows - len(kept):,} of {counted(table.rows, 'row')}."
    )
    # What stands only on a job's first row must outlast that row.
    for role in _OF_A_JOB:
        if role in table.columns:
            table.columns[role] = _by_job(table, table.columns[role])
    if table.is_headed:
        table.use_up(columns)
    table.keep(kept)


def _column(table: Table, condition: Condition) -> Column:
    columns = [*table.unused(), *table.columns.values()]
    for column in columns:
        if squeezed(condition.heading) == squeezed(column.title or column.name):
            return column
    titles = listing([column.title or column.name for column in columns])
    raise InputError(
        f"{table.source}: --where names {condition.heading!r}, which is not among {titles}"
    )


def _by_job(table: Table, column: Column) -> Column:
    """Spread a column over each job's operations, if only the jobs' first rows fill it."""
    if "machine" not in table.columns or "name" not in table.columns:
        return column
    first_rows: dict[Cell, int] = {}
    sources = [
        first_rows.setdefault(job, row) for row, job in enumerate(table.columns["name"].cells)
    ]
    is_plugin = (cell != "" and row != sources[row] for row, cell in enumerate(column.cells))
    return column if any(is_plugin) else column.pick(sources)


def _meets(table: Table, column: Column, condition: Condition, options: Options) -> list[bool]:
    if condition.operator in _ORDERS:
        return _is_in_order(table, column, condition, options)
    labels = [folded(text_of(cell)) for cell in column.cells]
    values = [condition.value]
    if folded(condition.value) not in labels:
        values = [value.strip() for value in re.split("[|,]", condition.value)]
    wanted = set(map(folded, values))
    if absent := [value for value in values if folded(value) not in labels]:
        present = listing(list(dict.fromkeys(filled(column.cells))), most=6)
        table.ignored.append(
            f"--where: no row has {listing(absent)} in {column.name}, only {present}"
        )
    return [(label in wanted) == (condition.operator == "=") for label in labels]


def _is_in_order(
    table: Table, column: Column, condition: Condition, options: Options
) -> list[bool]:
    """Compare each cell with the condition's value. A blank is neither less nor greater."""
    read = _reader(table, column, condition, options)
    try:
        limit = read(condition.value)
    except CellError as error:
        raise InputError(f"--where {quoted(condition.text)}: {error}") from None
    compare = _ORDERS[condition.operator]
    return read_cells(column, lambda cell: cell != "" and compare(read(cell), limit))


def _reader(
    table: Table, column: Column, condition: Condition, options: Options
) -> Callable[[Cell], Number | datetime]:
    if not dates.moments(condition.value):
        return Numerals(column.cells, options.decimal, table.decimal_point).read
    style = options.dates or dates.date_style(map(dates.moments, set(column.cells)))
    names_a_day = not dates.names_a_time(condition.value)

    def moment(cell: Cell) -> datetime:
        found = dates.pick(cell, dates.moments(cell), style).replace(tzinfo=None)
        return datetime.combine(found, datetime.min.time()) if names_a_day else found

    return moment
