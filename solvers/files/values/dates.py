"""Reads calendar dates and times of day."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache

from solvers.files.grid import Cell, quoted, text_of
from solvers.files.headings.vocabulary.time import MONTHS
from solvers.files.headings.words import words
from solvers.files.values.numerals import CellError, Number, not_a

_CLOCK = re.compile(
    r"(?:^|(?<=[\sT,]))(\d{1,2})(?:[:h](\d\d)(?::(\d\d(?:\.\d+)?))?|(?=\s?[ap]\.?m))"
    r"\s?(?:([ap])\.?m\.?|uhr|h)?\s?(z|utc|[-+]\d\d:?\d\d)?$",
    re.IGNORECASE,
)
_DAY = re.compile(r"(?:[^\W\d]+\.?,? )?(\d{1,4})([-/.]) ?(\d{1,2})\2 ?(\d{1,4})\.?")
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d.*)?")
_MONTH_STARTS = [tuple(words(starts)) for starts in MONTHS]
_SERIAL_ZERO = datetime(1899, 12, 30)
_UNIX_ZERO = datetime(1970, 1, 1, tzinfo=UTC)
FIRST_PART = {"dmy": "day", "mdy": "month", "ymd": "year"}


def moments(cell: Cell) -> dict[str, datetime]:
    """Return the cell's moment under each order of day, month and year that makes sense of it."""
    if isinstance(cell, date):
        whole = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        return dict.fromkeys(FIRST_PART, whole)
    if not isinstance(cell, str) or not 6 <= len(cell) <= 60:
        return {}
    if _ISO.fullmatch(cell):
        with suppress(ValueError):
            return dict.fromkeys(FIRST_PART, datetime.fromisoformat(cell))
    text = " ".join(cell.split())
    clock = _CLOCK.search(text)
    day = text[: clock.start()].rstrip(" T,") if clock else text
    try:
        at = _time(clock) if clock else time()
    except ValueError:
        return {}
    return {style: datetime.combine(each, at) for style, each in _days(day).items()}


@lru_cache(maxsize=4096)
def _days(text: str) -> dict[str, date]:
    found = {}
    for style, (year, month, day) in _years_months_days(text).items():
        with suppress(ValueError):
            found[style] = date(year + 2000 if year < 100 else year, month, day)
    return found


def _years_months_days(text: str) -> dict[str, tuple[int, int, int]]:
    if match := _DAY.fullmatch(text):
        a, b, c = int(match[1]), int(match[3]), int(match[4])
        if len(match[1]) == 4:
            return dict.fromkeys(FIRST_PART, (a, b, c))
        if len(match[4]) not in (2, 4):
            return {}
        # Nobody who writes dates with dots puts the month first.
        month_first = {} if match[2] == "." else {"mdy": (c, a, b)}
        return {"dmy": (c, b, a), **month_first, "ymd": (a, b, c)}
    numbers = re.findall(r"\d+", text)
    months = [
        month
        for word in words(re.sub(r"\d", " ", text))
        for month, starts in enumerate(_MONTH_STARTS, 1)
        if word.startswith(starts)
    ]
    if not months or len(numbers) != 2 or max(map(len, numbers)) > 4:
        return {}
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    # The last one counts, because "mardi" and "martes" come before the month.
    return dict.fromkeys(FIRST_PART, (int(year), months[-1], int(day))) if len(year) > 1 else {}


def _time(clock: re.Match[str]) -> time:
    hour, minute, second, half, zone = clock.groups("")
    hours = int(hour)
    if half:
        hours = hours % 12 + (12 if half.lower() == "p" else 0)
    zone = "Z" if zone.isalpha() else zone
    return time.fromisoformat(f"{hours:02}:{minute or '00'}:{second or '00'}{zone}")


def time_of_day(cell: Cell) -> time | None:
    """Return the cell as a time of day, if it is one and has no date."""
    if isinstance(cell, time):
        return cell
    if isinstance(cell, str) and "h" not in cell[:3] and (clock := _CLOCK.match(cell)):
        with suppress(ValueError):
            return _time(clock)
    return None


def names_a_time(cell: Cell) -> bool:
    """Return whether a date has a time of day, other than the 00:00 that a spreadsheet adds."""
    if isinstance(cell, datetime):
        return cell.time() != time()
    return isinstance(cell, str) and bool(_CLOCK.search(cell) or re.search(r"\d:\d\d", cell))


def date_style(found: Iterable[dict[str, datetime]]) -> str | None:
    """Return "dmy" or "mdy", as shown by the first date that fits only one of them, or None."""
    fitting = (each.keys() & {"dmy", "mdy"} for each in found)
    return next((styles.pop() for styles in fitting if len(styles) == 1), None)


def pick(cell: Cell, found: dict[str, datetime], style: str | None) -> datetime:
    """Choose among a cell's readings as a date, or refuse it if that cannot be done."""
    if style in found:
        return found[style]
    if not found or style in FIRST_PART:
        first = f" with the {FIRST_PART[style]} first" if found and style else ""
        raise not_a(f"date{first}", cell)
    if "dmy" in found and found["dmy"] == found.get("mdy"):
        return found["dmy"]
    raise CellError(
        f"day and month could be swapped in {quoted(cell)}; give --dates dmy or --dates mdy"
    )


def decode(value: Number, style: str) -> datetime:
    """Return the date that was saved as this number, in the style "serial", "unix" or "ymd"."""
    try:
        if style == "serial":
            return _SERIAL_ZERO + timedelta(seconds=round(value * 86_400))
        if style == "unix":
            return _UNIX_ZERO + timedelta(seconds=float(value / 1000 if value > 10**11 else value))
        return datetime.strptime(f"{value!s:0>9}", "0%Y%m%d")
    except (OverflowError, ValueError):
        raise CellError(f"{text_of(float(value))} is not a date in the style {style}") from None


def disguise(low: int, high: int) -> str | None:
    """Return the style in which both numbers would be dates of our time, if there is one."""
    for style in ("serial", "ymd", "unix"):
        with suppress(CellError):
            if decode(low, style).year >= 2000 and decode(high, style).year < 2100:
                return style
    return None
