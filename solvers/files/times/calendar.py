"""Due dates and release dates that are given as days on the calendar, or as times of day."""

import re
from datetime import date, datetime, time
from functools import partial
from itertools import chain, filterfalse, islice

from solvers.core.errors import InputError
from solvers.core.working_time import WorkingTime
from solvers.files.grid import Cell, Column, Table, is_nothing, quoted
from solvers.files.headings.meaning import ROLE_NAMES
from solvers.files.headings.units import SECONDS
from solvers.files.options import Options
from solvers.files.values import dates
from solvers.files.values.durations import seconds_in
from solvers.files.values.numerals import CellError, Number, Numerals, read_cells, readings

# Stands in for the day when the start is only a time of day.
ANY_DAY = date(1900, 1, 1)
_PLAUSIBLE_YEARS = 5
_AS_NUMBERS = ("serial", "unix", "ymd")


def on_calendar(column: Column, role: str, options: Options) -> bool:
    """Whether due or release dates are moments, not lengths of time. The first few cells decide."""
    first = list(islice(filterfalse(is_nothing, column.cells), 20))
    if any(map(dates.moments, first)):
        return True
    if options.dates in _AS_NUMBERS:
        numbers = [int(value) for cell in first for value in readings(cell).values()]
        return role == "d" or bool(numbers and dates.disguise(max(numbers), max(numbers)))
    return bool(first) and all(dates.time_of_day(cell) is not None for cell in first)


def read_start(text: str, style: str | None) -> datetime:
    text = text.strip()
    if (clock := dates.time_of_day(text)) is not None:
        return datetime.combine(ANY_DAY, clock)
    try:
        found = dates.moments(text)
        return dates.pick(text, found, style if style in found else dates.date_style([found]))
    except CellError as error:
        raise InputError(f'--start: {error}; the safe form is "2026-03-02 08:00"') from None


def read_calendar(
    table: Table, roles: list[str], numerals: Numerals, options: Options, unit: str | None
) -> tuple[datetime, dict[str, list[datetime]], dict[str, list[Number]]]:
    """The start, and by role the moments and the seconds of work from the start to each."""
    columns = {role: table.columns[role] for role in roles}
    if options.start is None or unit not in SECONDS:
        raise _needs_flags(columns[roles[0]], roles[0], options, unit)
    cells = dict.fromkeys(chain.from_iterable(column.cells for column in columns.values()))
    found = {cell: dates.moments(cell) for cell in cells}
    headed = (_style_in_heading(column.title) for column in columns.values())
    style = options.dates or next(filter(None, headed), None) or dates.date_style(found.values())
    start = read_start(options.start, style)
    hours = options.working_time
    dated = {role for role in roles if any(map(found.__getitem__, columns[role].cells))}

    def read(role: str, cell: Cell) -> datetime:
        if role == "r" and (is_nothing(cell) or cell in (0, "0")):
            return start
        if role not in dated and (clock := dates.time_of_day(cell)) is not None:
            return datetime.combine(start.date(), clock)
        if start.date() == ANY_DAY:
            raise CellError(f"{quoted(cell)} is not a time of day, so --start needs a date")
        if style in _AS_NUMBERS and readings(cell):
            moment = dates.decode(numerals.read(cell), style)
            timed = style == "unix" or dates.names_a_time(moment)
        else:
            moment, timed = dates.pick(cell, found[cell], style), dates.names_a_time(cell)
        return hours.end_of_day(moment.date()) if hours and role == "d" and not timed else moment

    moments = {role: read_cells(column, partial(read, role)) for role, column in columns.items()}
    _explain(table, moments, start, style, hours)
    for role, column in columns.items():
        moments[role], start = _in_one_zone(column, moments[role], start)
    seconds = {role: _since(start, each, hours) for role, each in moments.items()}
    if min(seconds.get("r", [0])) < 0:
        table.notes.append("Jobs that were released before the start count as released at it.")
        seconds["r"] = [max(each, 0) for each in seconds["r"]]
    return start, moments, seconds


def _since(start: datetime, moments: list[datetime], hours: WorkingTime | None) -> list[Number]:
    # Dates without a zone may have been read before a later column named one.
    seconds = {
        moment: seconds_in(hours.between(start, it) if hours else it - start)
        for moment in set(moments)
        for it in [moment.replace(tzinfo=moment.tzinfo or start.tzinfo)]
    }
    return [seconds[moment] for moment in moments]


def _explain(
    table: Table,
    moments: dict[str, list[datetime]],
    start: datetime,
    style: str | None,
    hours: WorkingTime | None,
) -> None:
    if style in ("dmy", "mdy"):
        table.notes.append(f"Dates have the {dates.FIRST_PART[style]} first.")
    if hours and "d" in moments:
        table.notes.append("A due date without a time means the end of that working day.")
    elif not hours:
        at_midnight = any(moment.time() == time() for moment in moments.get("d", []))
        midnight = ", and a date falls due at 00:00" * at_midnight
        table.notes.append(f"The machine runs without a break from the start{midnight}.")
    for role, each in moments.items():
        if max(abs(moment.year - start.year) for moment in each) > _PLAUSIBLE_YEARS:
            table.warnings.append(
                f"some {ROLE_NAMES[role]} are over {_PLAUSIBLE_YEARS} years from the start; check "
                "--start, and give --dates ymd if years come first"
            )
        if start.tzinfo is None and each[0].tzinfo is not None:
            table.warnings.append(f"--start names no time zone, so {each[0].tzname()} was assumed")


def _style_in_heading(title: str) -> str | None:
    if re.search(r"\b(dd|tt|jj|gg)\W?mm", title, re.IGNORECASE):
        return "dmy"
    return "mdy" if re.search(r"(?<![-/.\w])mm\W?dd", title, re.IGNORECASE) else None


def _needs_flags(column: Column, role: str, options: Options, unit: str | None) -> InputError:
    example = '"2026-03-02 08:00"' if dates.time_of_day(column.cells[0]) is None else "08:00"
    needs = [f"--start (when work begins, such as {example})"] * (options.start is None)
    needs += ["--unit (of the processing times, such as hours)"] * (unit is None)
    if not needs:
        return column.error(0, f"calendar dates cannot be converted to {unit}")
    cause = f"{ROLE_NAMES[role]} on the calendar or the clock need {' and '.join(needs)}"
    return column.error(0, cause + ", or --ignore release_date" * (role == "r"))


def _in_one_zone(
    column: Column, due: list[datetime], start: datetime
) -> tuple[list[datetime], datetime]:
    """What names no time zone is in the only one that is named."""
    zones = {moment.tzinfo for moment in due}
    if start.tzinfo is None:
        if len(zones) > 1:
            job = next(job for job, moment in enumerate(due) if moment.tzinfo != due[0].tzinfo)
            raise column.error(
                job, "time zones differ, so --start needs one too, as in 2026-03-02T08:00+01:00"
            )
        return due, start.replace(tzinfo=zones.pop())
    return [
        moment if moment.tzinfo else moment.replace(tzinfo=start.tzinfo) for moment in due
    ], start
