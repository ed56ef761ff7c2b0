"""Due dates and other moments that are given as days on the calendar, or as times of day."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import partial
from itertools import chain, filterfalse, islice

from solvers.core.errors import InputError
from solvers.core.working_time import WorkingTime
from solvers.files.grid import Cell, Column, is_nothing, quoted
from solvers.files.headings.meaning import ROLE_NAMES
from solvers.files.headings.units import SECONDS
from solvers.files.options import Options
from solvers.files.table import Table
from solvers.files.values import dates
from solvers.files.values.durations import seconds_in
from solvers.files.values.numerals import CellError, Number, Numerals, read_cells, readings

# Stands in for the day when the start is only a time of day.
ANY_DAY = date(1900, 1, 1)
_PLAUSIBLE_YEARS = 5
_NEVER = 9999  # the year that business systems give to what has no date
# The roles of the columns that hold moments, with what messages call them.
MOMENTS = {role: ROLE_NAMES[role] for role in ("d", "r", "fixed_start")} | {
    "available_from": "times from which machines are available",
    "down_from": "downtimes",
    "down_until": "downtimes",
    "earlier_start": "starts of the earlier plan",
    "earlier_setup": "starts of the earlier plan",
    "freeze": "times of --freeze",
}
MAY_BE_BLANK = ("r", "setup", "lag", "fixed_start", "step_release", "available_from")
_NOT_BEFORE_THE_START = {"r", "available_from", "down_from", "down_until"}
_AS_NUMBERS = ("serial", "unix", "ymd")


def on_calendar(column: Column, role: str, options: Options) -> bool:
    """Return whether a column holds moments, not lengths of time. The first few cells decide."""
    first = list(islice(filterfalse(is_nothing, column.cells), 20))
    if any(map(dates.moments, first)):
        return True
    if options.dates in _AS_NUMBERS:
        numbers = [int(value) for cell in first for value in readings(cell).values()]
        return role == "d" or bool(numbers and dates.disguise(max(numbers), max(numbers)))
    return bool(first) and all(dates.time_of_day(cell) is not None for cell in first)


def read_start(text: str, style: str | None) -> datetime:
    """Read `--start`: a date, perhaps with a time, or a time of day alone."""
    text = text.strip()
    if (clock := dates.time_of_day(text)) is not None:
        return datetime.combine(ANY_DAY, clock)
    try:
        found = dates.moments(text)
        return dates.pick(text, found, style if style in found else dates.date_style([found]))
    except CellError as error:
        raise InputError(f'--start: {error}; the safe form is "2026-03-02 08:00"') from None


def read_calendar(
    table: Table, columns: dict[str, Column], numerals: Numerals, options: Options, unit: str | None
) -> tuple[datetime, dict[str, list[datetime]], dict[str, list[Number]]]:
    """Read columns of moments.

    Return the start, the moments by role, and by role the seconds of work from the start to each.
    """
    if options.start is None or unit not in SECONDS:
        role, column = next(iter(columns.items()))
        raise _needs_flags(column, role, options, unit)
    cells = dict.fromkeys(chain.from_iterable(column.cells for column in columns.values()))
    found = {cell: dates.moments(cell) for cell in cells}
    headed = (_style_in_heading(column.title) for column in columns.values())
    style = options.dates or next(filter(None, headed), None) or dates.date_style(found.values())
    start, hours = read_start(options.start, style), options.working_time
    reader = _Reader(found, style, start, numerals, hours)
    moments = {role: reader.moments(role, column) for role, column in columns.items()}
    if "down_until" in moments:
        _include_last_days(table, columns, moments["down_until"])
    _explain(table, moments, start, style, hours)
    for role, column in columns.items():
        if hours:
            moments[role], start = _on_the_wall_clock(table, column, moments[role], start)
        moments[role], start = _in_one_zone(column, moments[role], start)
    seconds = {role: _since(start, each, hours) for role, each in moments.items()}
    if min(seconds.get("r", [0])) < 0:
        table.notes.append("Jobs that were released before the start count as released at it.")
    for role in seconds.keys() & _NOT_BEFORE_THE_START:
        seconds[role] = [max(each, 0) for each in seconds[role]]
    return start, moments, seconds


@dataclass(frozen=True)
class _Reader:
    """A reader of cells as moments. `found` has each cell's moment in every style that fits."""

    found: dict[Cell, dict[str, datetime]]
    style: str | None
    start: datetime
    numerals: Numerals
    hours: WorkingTime | None

    def moments(self, role: str, column: Column) -> list[datetime]:
        has_dates = any(map(self.found.__getitem__, column.cells))
        return read_cells(column, partial(self._moment, role, has_dates))

    def _moment(self, role: str, has_dates: bool, cell: Cell) -> datetime:
        if role in MAY_BE_BLANK and (is_nothing(cell) or cell in (0, "0")):
            return self.start
        if not has_dates and (clock := dates.time_of_day(cell)) is not None:
            return datetime.combine(self.start.date(), clock)
        if self.start.date() == ANY_DAY:
            raise CellError(f"{quoted(cell)} is not a time of day, so --start needs a date")
        if self.style in _AS_NUMBERS and readings(cell):
            moment = dates.decode(self.numerals.read(cell), self.style)
            is_timed = self.style == "unix" or dates.names_a_time(moment)
        else:
            moment = dates.pick(cell, self.found[cell], self.style)
            is_timed = dates.names_a_time(cell)
        return moment if is_timed else self._within_its_day(role, moment)

    def _within_its_day(self, role: str, midnight: datetime) -> datetime:
        """Return the moment that a date without a time stands for in this role."""
        if not self.hours or midnight.year == _NEVER:
            return midnight
        if role == "d":
            return self.hours.end_of_day(midnight.date())
        if role not in ("r", "available_from"):
            return midnight
        # At midnight, the night shift of the day before may still be at work.
        opening = self.hours.start_of_day(midnight.date())
        return opening if self.hours.between(midnight, opening) else midnight


def _include_last_days(table: Table, columns: dict[str, Column], ends: list[datetime]) -> None:
    """Extend each downtime from one date to another, so that it includes both days."""
    firsts, lasts = columns.get("down_from", columns["down_until"]), columns["down_until"]
    for row, cells in enumerate(zip(firsts.cells, lasts.cells, strict=True)):
        if dates.time_of_day(cells[1]) is not None:
            table.notes.append("A downtime that names no date is on the day of the start alone.")
        elif not any(map(dates.names_a_time, cells)) and ends[row].year != _NEVER:
            ends[row] += timedelta(days=1)
            if cells[0] != cells[1]:
                table.warnings.append(
                    "took a downtime that finishes on a date to include that day; a time of day "
                    "settles it"
                )


def _on_the_wall_clock(
    table: Table, column: Column, moments: list[datetime], start: datetime
) -> tuple[list[datetime], datetime]:
    """Treat moments as local times if their offsets from UTC differ by daylight saving.

    Working hours follow the local clock, which daylight saving moves by an hour.
    """
    in_column = {offset for each in moments if (offset := each.utcoffset()) is not None}
    offsets = in_column | ({start.utcoffset() or timedelta()} if start.tzinfo else set())
    if len(offsets) != 2 or max(offsets) - min(offsets) != timedelta(hours=1):
        return moments, start
    doubt = f"the offsets from UTC in {column.name} and --start differ by an hour"
    if len(in_column) == 1:
        table.warnings.append(f"{doubt}; if that is daylight saving, leave the offsets out")
        return moments, start
    table.warnings.append(f"{doubt}, which was taken for daylight saving: all are local times")
    zone = start.tzinfo or next(each.tzinfo for each in moments if each.tzinfo)
    return [each.replace(tzinfo=zone) for each in moments], start.replace(tzinfo=zone)


def _since(start: datetime, moments: list[datetime], hours: WorkingTime | None) -> list[Number]:
    """Return the seconds of working time from the start to each moment."""
    # Dates without a zone may have been read before a later column named one.
    seconds = {}
    for moment in set(moments):
        zoned = moment.replace(tzinfo=moment.tzinfo or start.tzinfo)
        seconds[moment] = seconds_in(hours.between(start, zoned) if hours else zoned - start)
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
        midnight = ", and a date falls due at 00:00" if at_midnight else ""
        what = "The clock" if table.machines or table.downtime else "The machine"
        table.notes.append(f"{what} runs without a break from the start{midnight}.")
    for role, each in moments.items():
        years = (abs(moment.year - start.year) for moment in each if moment.year != _NEVER)
        if max(years, default=0) > _PLAUSIBLE_YEARS:
            table.warnings.append(
                f"some {MOMENTS[role]} are over {_PLAUSIBLE_YEARS} years from the start; check "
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
    needs = []
    if options.start is None:
        needs.append(f"--start (when work begins, such as {example})")
    if unit is None:
        needs.append("--unit (of the processing times, such as hours)")
    if not needs:
        return column.error(0, f"calendar dates cannot be converted to {unit}")
    cause = f"{MOMENTS[role]} on the calendar or the clock need {' and '.join(needs)}"
    return column.error(0, cause + (", or --ignore release_date" if role == "r" else ""))


def _in_one_zone(
    column: Column, due: list[datetime], start: datetime
) -> tuple[list[datetime], datetime]:
    """Give the start's time zone to moments that name none, or theirs to a start without one."""
    zones = {moment.tzinfo for moment in due}
    if start.tzinfo is None:
        if len(zones) > 1:
            job = next(job for job, moment in enumerate(due) if moment.tzinfo != due[0].tzinfo)
            raise column.error(
                job, "time zones differ, so --start needs one too, as in 2026-03-02T08:00+01:00"
            )
        return due, start.replace(tzinfo=zones.pop())
    zoned = [moment if moment.tzinfo else moment.replace(tzinfo=start.tzinfo) for moment in due]
    return zoned, start
