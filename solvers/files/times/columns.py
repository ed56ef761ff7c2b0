"""Brings processing times and due dates to one unit, counted from one start."""

import re
from dataclasses import dataclass
from datetime import datetime

from solvers.core.errors import InputError
from solvers.files.grid import Cell, Column, Table, quoted
from solvers.files.headings.meaning import read_heading
from solvers.files.headings.units import SECONDS
from solvers.files.options import Options
from solvers.files.times.calendar import calendar_due_dates, on_calendar, read_start
from solvers.files.values import dates
from solvers.files.values.durations import Span, read_span, seconds_in
from solvers.files.values.numerals import Number, Numerals, read_cells

_SYMBOL_D = re.compile(r"\bd\W*$", re.IGNORECASE)


@dataclass(frozen=True)
class Times:
    p: list[Number]
    d: list[Number]
    unit: str | None
    start: datetime | None


def read_times(table: Table, numerals: Numerals, options: Options) -> Times:
    p_column, d_column = table.columns["p"], table.columns["d"]
    p_unit = read_heading(p_column.title).unit
    p_spans = _spans(p_column, numerals, p_unit or options.unit)
    unit = options.unit or p_unit or p_spans[0][1]
    start: datetime | None
    if on_calendar(d_column, options):
        due, start = calendar_due_dates(table, numerals, options, unit)
        d_spans: list[Span] = [(seconds_in(moment - start), "seconds") for moment in due]
    else:
        # In "Due date (d)", d is the textbook's symbol unless the other column has a unit too.
        symbol = not p_unit and _SYMBOL_D.search(d_column.title)
        d_unit = None if symbol else read_heading(d_column.title).unit
        d_spans = _spans(d_column, numerals, d_unit or options.unit)
        unit = unit or d_spans[0][1]
        start = _start_of_plain_times(table, options, unit, p_spans, d_spans)
        _explain_units(table, unit, {own for _, own in p_spans}, {own for _, own in d_spans})
    return Times(_in_unit(p_column, p_spans, unit), _in_unit(d_column, d_spans, unit), unit, start)


def _spans(column: Column, numerals: Numerals, unit: str | None) -> list[Span]:
    def read(cell: Cell) -> Span:
        amount, own = read_span(cell, numerals, unit)
        return amount, own or unit

    spans = read_cells(column, read)
    units = [own for _, own in spans]
    if None in units and any(units):
        job = units.index(None)
        raise column.error(
            job, f"{quoted(column.cells[job])} has no unit, but others do; give --unit"
        )
    return spans


def _in_unit(column: Column, spans: list[Span], unit: str | None) -> list[Number]:
    units = [own for _, own in spans]
    factors: dict[str | None, Number] = {}
    for own in dict.fromkeys(units):
        if own in SECONDS and unit in SECONDS and own != unit:
            factors[own] = SECONDS[own] / SECONDS[unit]
        elif own not in (None, unit):
            cause = f"{own} cannot be converted to {unit}; use one unit throughout"
            raise column.error(units.index(own), cause)
    return [amount * factors[own] if own in factors else amount for amount, own in spans]


def _explain_units(
    table: Table, unit: str | None, p_units: set[str | None], d_units: set[str | None]
) -> None:
    for role, units, other in (("p", p_units, d_units), ("d", d_units, p_units)):
        column = table.columns[role]
        if units == {None} and (len(other) > 1 or _has_clock_cells(table)):
            raise column.error(0, "the unit of this column is not stated; give --unit")
        if units == {None} and unit:
            table.warnings.append(
                f"{column.name} states no unit, so {unit} were assumed; --unit names another"
            )
        if converted := sorted(own for own in units if own and own != unit):
            table.notes.append(f"Converted {column.name} from {', '.join(converted)} to {unit}.")
    units = p_units | d_units | {unit}
    if len(units - {None}) > 1 and units & {"days", "weeks"}:
        table.warnings.append("converted units with 24 hours to a day and 7 days to a week")


def _has_clock_cells(table: Table) -> bool:
    return any(":" in str(table.columns[role].cells[0]) for role in "pd")


def _start_of_plain_times(
    table: Table, options: Options, unit: str | None, p: list[Span], d: list[Span]
) -> datetime | None:
    due = [float(amount) for amount, _ in d]
    style = dates.disguise(int(min(due)), int(max(due)))
    if style and min(due) > sum(float(amount) for amount, _ in p):
        cause = f"the due dates look like dates saved as numbers; if so, give --dates {style}"
        if options.start:
            raise table.columns["d"].error(0, f"{cause}, and otherwise leave out --start")
        table.warnings.append(f"{cause} and --start")
    if options.start is None:
        return None
    if unit not in SECONDS:
        raise InputError(f"{table.source}: --start needs the unit of the times; give --unit")
    return read_start(options.start, options.dates)
