"""Brings all times to one unit, counted from one start."""

import re
from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction

import numpy as np

from solvers.core.errors import InputError, require
from solvers.files.grid import Cell, Column, is_nothing, quoted
from solvers.files.headings.meaning import ROLE_KEYS, read_heading
from solvers.files.headings.units import SECONDS
from solvers.files.options import Options
from solvers.files.table import Table
from solvers.files.times.calendar import (
    ANY_DAY,
    MAY_BE_BLANK,
    MOMENTS,
    on_calendar,
    read_calendar,
    read_start,
)
from solvers.files.times.piecework import piecework_spans, refuse_uncounted
from solvers.files.times.working import seconds_per
from solvers.files.values import dates
from solvers.files.values.durations import Span, read_span
from solvers.files.values.numerals import CellError, Number, Numerals, read_cells, refuse_negative

_SYMBOL = {
    role: re.compile(rf"\b{letter}\W*$", re.IGNORECASE)
    for role, letter in {"d": "d", "setup": "s"}.items()
}
_NEVER_NEGATIVE = {
    "p": "a processing time",
    "r": "a release date",
    "setup": "a set-up time",
    "lag": "a lag",
    "step_release": "a release date",
    "fixed_start": "a fixed start",
    **dict.fromkeys(["available_from", "down_from", "down_until", "down_for"], "a time"),
}
_LENGTHS = ("p", "setup", "lag", "down_for")
_OF_OUR_PLANS = ("earlier_start", "earlier_setup", "freeze")  # which are in the unit of results
_IGNORABLE = ROLE_KEYS | {"lag": "lag", "fixed_start": "fixed_start"}


@dataclass(frozen=True)
class Times:
    """The times of each column that has any, by role. Under "setups" are the different set-ups."""

    values: dict[str, list[Number]]
    moments: dict[str, list[datetime]]  # of the roles that were given as dates
    unit: str | None
    start: datetime | None


def read_times(table: Table, numerals: Numerals, options: Options) -> Times:
    """Read the times of a table and its side tables. Under `--hours`, they are working time."""
    columns = columns_of_times(table)
    dated = {
        role: column
        for role, column in columns.items()
        if role in MOMENTS and on_calendar(column, role, options)
    }
    spans = {
        role: _spans(table, role, column, numerals, options)
        for role, column in columns.items()
        if role not in dated
    }
    units = {role: _units(each, role) for role, each in spans.items()}
    for role in spans:
        _refuse_unit_gaps(columns[role], role, spans[role], units[role])
    unit = _unit_of_results(units, bool(dated), options)
    start: datetime | None
    moments: dict[str, list[datetime]] = {}
    if dated:
        start, moments, seconds = read_calendar(table, dated, numerals, options, unit)
        spans |= {role: [(time, "seconds") for time in each] for role, each in seconds.items()}
    else:
        start = _start_of_plain_times(table, options, unit, spans)
    _explain_units(table, columns, unit, units, options)
    as_numbers = {role: columns[role] for role in MOMENTS if units.get(role)}
    _check_start(table, start, as_numbers, options)
    values = {role: _in_unit(columns[role], spans[role], unit, options) for role in columns}
    _refuse_negative(table, columns, values, start)
    return Times(values, moments, unit, start)


def columns_of_times(table: Table) -> dict[str, Column]:
    """Return the columns that hold times in a table and its side tables, by role."""
    every = dict(table.columns)
    for side in table.machines, table.downtime, table.earlier_plan:
        if side:
            every = {**side.columns, **every}
    columns = {
        role: every[role] for role in ("p", *MOMENTS, *_LENGTHS, "step_release") if role in every
    }
    if table.setups:
        columns["setups"] = table.setups.times
    return columns


def _unit_of_results(
    units: dict[str, list[str | None]], has_dates: bool, options: Options
) -> str | None:
    stated = (
        each for role in units if role == "p" or not has_dates for each in units[role] if each
    )
    unit = options.unit or next(stated, None)
    return "days" if options.working_time and unit == "working days" else unit


def _check_start(
    table: Table, start: datetime | None, counted: dict[str, Column], options: Options
) -> None:
    """Refuse a start that does not suit the flags. `counted` has the moments given as numbers."""
    require(
        not (options.working_time and start and start.date() == ANY_DAY),
        '--hours and --holidays need a --start with a date, such as "2026-03-02 08:00"',
    )
    if options.working_time and counted:
        table.notes.append("Dates that are given as numbers count working time from the start.")
    if options.start_is_moved and counted:
        column = next(iter(counted.values()))
        raise InputError(
            f"{table.source}: {column.name} counts from the start, so give the --start of the "
            "earlier plan, and the time to plan from as --freeze"
        )


def _spans(
    table: Table, role: str, column: Column, numerals: Numerals, options: Options
) -> list[Span]:
    """Read a column as amounts of time, each with its unit."""
    unit = _unit_in_heading(table, role, column) or options.unit
    if role not in table.columns:  # it may come from another file, with other habits
        is_point = table.decimal_point
        if role == "setups" and table.setups:
            is_point = table.setups.decimal_point
        numerals = Numerals(column.cells, options.decimal, is_point)

    def read(cell: Cell) -> Span:
        if role in MAY_BE_BLANK and is_nothing(cell):
            return 0, unit
        try:
            amount, cell_unit = read_span(cell, numerals, unit)
        except CellError as error:
            if role in _IGNORABLE and table.is_headed:
                cause = f"{error} (--ignore {_IGNORABLE[role]} leaves the column out)"
                raise CellError(cause) from None
            raise
        return amount, cell_unit or unit

    if role == "p" and "quantity" in table.columns:
        return piecework_spans(table, numerals, unit, options.is_speed)
    if role == "p":
        refuse_uncounted(table, options)
    return read_cells(column, read)


def _refuse_unit_gaps(
    column: Column, role: str, spans: list[Span], units: list[str | None]
) -> None:
    if None in units and len(units) > 1:
        row = next(
            at for at, (amount, unit) in enumerate(spans) if not unit and (amount or role in "pd")
        )
        raise column.error(
            row, f"{quoted(column.cells[row])} has no unit, but others do; give --unit"
        )


def _unit_in_heading(table: Table, role: str, column: Column) -> str | None:
    """Return the unit that a column's heading states.

    In "Due date (d)", d is the textbook's symbol unless the processing times have a unit too.
    """
    symbol = role in _SYMBOL and _SYMBOL[role].search(column.title)
    if symbol and not read_heading(table.columns["p"].title).unit:
        return None
    return read_heading(column.title).unit


def _units(spans: list[Span], role: str) -> list[str | None]:
    """Return a column's different units, in order. A set-up or a wait of 0 needs none."""
    if role in ("p", "d"):
        return list(dict.fromkeys([unit for _, unit in spans]))
    return list(dict.fromkeys([unit for amount, unit in spans if amount]))


def _in_unit(column: Column, spans: list[Span], unit: str | None, options: Options) -> list[Number]:
    def length(name: str | None) -> Fraction | None:
        name = "days" if name == "working days" and options.working_time else name
        return seconds_per(name, options.working_time) if name in SECONDS else None

    units = [stated for _, stated in spans]
    factors: dict[str | None, Number] = {}
    for stated in dict.fromkeys(units):
        if stated in (None, unit) or (unit is None and not any(amount for amount, _ in spans)):
            continue
        given = length(stated)
        wanted = length(unit) if given else None
        if not given or not wanted:
            cause = f"{stated} cannot be converted to {unit}; use one unit throughout"
            raise column.error(units.index(stated), cause)
        factors[stated] = given / wanted
    return [amount * factors[stated] if stated in factors else amount for amount, stated in spans]


def _refuse_negative(
    table: Table,
    columns: dict[str, Column],
    values: dict[str, list[Number]],
    start: datetime | None,
) -> None:
    earliest = min(values.get("fixed_start", [0])) if start else 0
    if earliest < 0:
        cause = "this is before the start; to keep work that is running, give an earlier --start"
        raise columns["fixed_start"].error(values["fixed_start"].index(earliest), cause)
    for role, what in _NEVER_NEGATIVE.items():
        if role in values:
            refuse_negative(columns[role], values[role], what)
    if pairs := table.setups:
        for at, time in enumerate(values["setups"]):
            if time.numerator < 0:
                pair = pairs.between(int(np.argmax(pairs.time == at)))
                cause = f"cannot be negative, but is {quoted(pairs.times.cells[at])}"
                raise pairs.times.error(at, f"the set-up {pair} {cause}")


def _explain_units(
    table: Table,
    columns: dict[str, Column],
    unit: str | None,
    units: dict[str, list[str | None]],
    options: Options,
) -> None:
    stated = {other for each in units.values() for other in each if other}
    on_clock = any(":" in str(columns[role].cells[0]) for role in units)
    for role, column_units in units.items():
        column = columns[role]
        is_unclear = (len(stated) > 1 or on_clock) and role not in _OF_OUR_PLANS
        if column_units == [None] and is_unclear:
            raise column.error(0, "the unit of this column is not stated; give --unit")
        if column_units == [None] and unit and role not in _OF_OUR_PLANS:
            table.warnings.append(
                f"{column.name} states no unit, so {unit} were assumed; --unit names another"
            )
        if converted := sorted(other for other in column_units if other and other != unit):
            table.notes.append(f"Converted {column.name} from {', '.join(converted)} to {unit}.")
    _explain_days(table, stated | ({unit} if unit else set()), options)


def _explain_days(table: Table, stated: set[str], options: Options) -> None:
    if options.working_time and stated & {"days", "weeks", "working days"}:
        table.notes.append("Days and weeks are working days and working weeks.")
    elif len(stated) > 1 and stated & {"days", "weeks"}:
        table.warnings.append("converted units with 24 hours to a day and 7 days to a week")


def _start_of_plain_times(
    table: Table, options: Options, unit: str | None, spans: dict[str, list[Span]]
) -> datetime | None:
    """Read `--start` where no column holds dates, and question numbers that look like dates."""
    for role, what in (("d", "due dates"), ("r", "release dates")):
        given = [float(amount) for amount, _ in spans.get(role, []) if amount or role == "d"]
        style = dates.disguise(int(min(given)), int(max(given))) if given else None
        if style and min(given) > sum(float(amount) for amount, _ in spans["p"]):
            cause = f"the {what} look like dates saved as numbers; if so, give --dates {style}"
            if options.start:
                raise table.columns[role].error(0, f"{cause}, and otherwise leave out --start")
            table.warnings.append(f"{cause} and --start")
    if options.start is None:
        return None
    if unit not in SECONDS:
        raise InputError(f"{table.source}: --start needs the unit of the times; give --unit")
    return read_start(options.start, options.dates)
