"""Due dates that are given as days on the calendar, or as times of day."""

import re
from datetime import date, datetime, time

from solvers.core.errors import InputError
from solvers.files.grid import Cell, Column, Table, quoted
from solvers.files.headings.units import SECONDS
from solvers.files.options import Options
from solvers.files.values import dates
from solvers.files.values.numerals import CellError, Numerals, read_cells, readings

# Stands in for the day when the start is only a time of day.
ANY_DAY = date(1900, 1, 1)
_PLAUSIBLE_YEARS = 5


def on_calendar(column: Column, options: Options) -> bool:
    """Whether due dates are moments, not lengths of time. The first few cells decide."""
    first = [cell for cell in column.cells[:20] if cell != ""]
    if options.dates in ("serial", "unix", "ymd") or any(map(dates.moments, first)):
        return True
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


def calendar_due_dates(
    table: Table, numerals: Numerals, options: Options, unit: str | None
) -> tuple[list[datetime], datetime]:
    """The due dates, and the start in a form that can be subtracted from them."""
    column = table.columns["d"]
    if options.start is None or unit not in SECONDS:
        raise _needs_flags(column, options, unit)
    found = {cell: dates.moments(cell) for cell in dict.fromkeys(column.cells)}
    style = options.dates or _style_in_heading(column.title) or dates.date_style(found.values())
    start = read_start(options.start, style)
    has_days = any(found.values())

    def read(cell: Cell) -> datetime:
        if not has_days and (clock := dates.time_of_day(cell)) is not None:
            return datetime.combine(start.date(), clock)
        if start.date() == ANY_DAY:
            raise CellError(f"{quoted(cell)} is not a time of day, so --start needs a date")
        if style in ("serial", "unix", "ymd") and readings(cell):
            return dates.decode(numerals.read(cell), style)
        return dates.pick(cell, found[cell], style)

    due = read_cells(column, read)
    if style in ("dmy", "mdy"):
        table.notes.append(f"Dates have the {dates.FIRST_PART[style]} first.")
    midnight = ", and a date falls due at 00:00" if any(it.time() == time() for it in due) else ""
    table.notes.append(f"The machine runs without a break from the start{midnight}.")
    if max(abs(moment.year - start.year) for moment in due) > _PLAUSIBLE_YEARS:
        table.warnings.append(
            f"some due dates are over {_PLAUSIBLE_YEARS} years from the start; check --start, "
            "and give --dates ymd if years come first"
        )
    if start.tzinfo is None and due[0].tzinfo is not None:
        table.warnings.append(f"--start names no time zone, so {due[0].tzname()} was assumed")
    return _in_one_zone(column, due, start)


def _style_in_heading(title: str) -> str | None:
    if re.search(r"\b(dd|tt|jj|gg)\W?mm", title, re.IGNORECASE):
        return "dmy"
    return "mdy" if re.search(r"(?<![-/.\w])mm\W?dd", title, re.IGNORECASE) else None


def _needs_flags(column: Column, options: Options, unit: str | None) -> InputError:
    example = '"2026-03-02 08:00"' if dates.time_of_day(column.cells[0]) is None else "08:00"
    needs = [f"--start (when work begins, such as {example})"] * (options.start is None)
    needs += ["--unit (of the processing times, such as hours)"] * (unit is None)
    if not needs:
        return column.error(0, f"calendar dates cannot be converted to {unit}")
    return column.error(0, f"due dates on the calendar or the clock need {' and '.join(needs)}")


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
