"""Reads days off: dates and ranges of dates, listed in a flag or in a file."""

import os
import re
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from pathlib import Path

from solvers.core.errors import InputError, require
from solvers.files.grid import Cell, quoted
from solvers.files.grids.decoding import decode
from solvers.files.grids.opening import content_of
from solvers.files.grids.workbooks import is_workbook, workbook_grids
from solvers.files.values import dates
from solvers.files.values.numerals import CellError

Holidays = str | os.PathLike[str] | Iterable[str | date]

_DATE = re.compile(
    r"(?<!\d)(?:\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2(?:\d{4}|\d\d)"
    r"|\d\d?(?:\.|st|nd|rd|th)?[ -][^\W\d]{3,}\.?,?[ -]\d{4}|[^\W\d]{3,}\.? \d\d?,? \d{4})(?!\d)"
    r"(?:[T ]00:00(?::00)?)?"
)
_TO = re.compile(r"\s*(?:[-–—/:]|\.\.+|to|until|through|bis|au)\s*", re.IGNORECASE)
# With whole dates replaced by @: "24.12.", "24-@" and "@ to 31" lack something, as does "25 Dec".
_PART_OF_A_DATE = re.compile(
    r"\d[-/.]\d|\d\.?\s*(?:[-–]|\.\.|to)\s*@|@\s*(?:[-–]|\.\.|to)\s*\d"
    r"|^[^@]*(?<!\d)(?:\d\d?|\d{5,})(?!\d)[^@]*$"
)
_FROM_AND_TO = re.compile(
    r"\b(from|start|begin|first|von)\b.*\b(to|end|until|last|bis|ende)\b", re.IGNORECASE
)
_LONGEST_RANGE = timedelta(days=366)
_EXAMPLE = 'write them as "2026-04-03, 2026-12-24..2026-12-31", or name a file of such dates'


def read_holidays(given: Holidays, style: str | None = None) -> frozenset[date]:
    """Read the days off. `style` says whether day or month comes first, if the dates do not."""
    lines = list(_lines(given))
    found = [dates.moments(match[0]) for _, line in lines for match in _DATE.finditer(line)]
    style = style if style in dates.FIRST_PART else dates.date_style(found)
    days: set[date] = set()
    in_pairs = False
    for place, line in lines:
        in_pairs |= not _DATE.search(line) and bool(_FROM_AND_TO.search(line.replace("_", " ")))
        try:
            days.update(_days(line, style, in_pairs))
        except CellError as error:
            raise InputError(f"{place}: {error}") from None
    require(days or not lines, f"--holidays: found no dates in {quoted(str(given))}; {_EXAMPLE}")
    return frozenset(days)


def _lines(given: Holidays) -> Iterator[tuple[str, str]]:
    """Yield each line of text, after its place as messages show it."""
    if not isinstance(given, str | os.PathLike):
        for each in given:
            yield from _lines(f"{each:%Y-%m-%d}" if isinstance(each, date) else each)
    elif isinstance(given, os.PathLike) or os.path.isfile(given):  # noqa: PTH113 (never raises)
        for number, line in enumerate(_file_lines(Path(given)), 1):
            yield f"{given}, row {number}", line.partition("#")[0]
    else:
        require(not re.search(r"\.[a-z]{3,4}$", given), f"--holidays: there is no file {given}")
        for part in re.split(r"[;\n]|,(?! ?\d{4}(?![-/.\d]))", given):
            known = _DATE.search(part) or not part.strip()
            require(known, f"--holidays: {quoted(part.strip())} is not a full date; {_EXAMPLE}")
            yield "--holidays", part


def _file_lines(path: Path) -> list[str]:
    data = content_of(f"--holidays: {path}", path)
    if is_workbook(data):
        sheets = workbook_grids(str(path), data, None)
        named = [each for each in sheets if re.search("holiday|feiertag", each.label.lower())]
        require(
            named or len(sheets) == 1, f"--holidays: {path} has no sheet with the name 'holidays'"
        )
        return [";".join(map(_text, row)) for row in (named or sheets)[0].rows]
    text = decode(str(path), data, None)[0]
    require(
        not text.lstrip().startswith("BEGIN:VCALENDAR"),
        f"--holidays: {path} is an iCalendar file; list its dates in a text file or a spreadsheet",
    )
    return text.splitlines()


def _text(cell: Cell) -> str:
    return f"{cell:%Y-%m-%d}" if isinstance(cell, date) else str(cell)


def _days(line: str, style: str | None, in_pairs: bool) -> Iterator[date]:
    """Yield the days that a line names. Words beside the dates are the holidays' names.

    With `in_pairs`, the columns are from and to.
    """
    matches = list(_DATE.finditer(line))
    if _PART_OF_A_DATE.search(_DATE.sub("@", line)):
        raise CellError(f"{quoted(line.strip())} is not a full date; {_EXAMPLE}")
    before = None
    for match in matches:
        day = _day(match[0], style)
        if before and (in_pairs or _TO.fullmatch(line[before.end() : match.start()])):
            first = _day(before[0], style)
            if not timedelta() <= day - first <= _LONGEST_RANGE:
                raise CellError(f"{first} to {day} must run forwards, and for at most a year")
            yield from (first + timedelta(days=step) for step in range((day - first).days))
        yield day
        before = match


def _day(text: str, style: str | None) -> date:
    return dates.pick(text, dates.moments(text), style).date()
