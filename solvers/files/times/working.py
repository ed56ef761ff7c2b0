"""Reads `--hours` and `--holidays` into a calendar of working time."""

from fractions import Fraction

from solvers.core.errors import InputError
from solvers.core.working_time import WorkingTime
from solvers.files.headings.units import SECONDS
from solvers.files.times.holidays import Holidays, read_holidays
from solvers.files.times.hours import read_hours


def read_working_time(
    hours: str | None, holidays: Holidays | None = None, dates: str | None = None
) -> WorkingTime | None:
    """Read `--hours` and `--holidays` into a calendar, or return None if work never stops.

    `dates` is the style of `--dates`.
    """
    if hours is None and holidays is None:
        return None
    days_off = frozenset() if holidays is None else read_holidays(holidays, dates)
    shifts = read_hours("24/7" if hours is None else hours)
    try:
        return WorkingTime(shifts, days_off)
    except InputError as error:
        raise InputError(f"--hours {hours!r}: {error}") from None


def seconds_per(unit: str, working_time: WorkingTime | None) -> Fraction:
    """Return the length of a unit of time. With a calendar, days and weeks are working ones."""
    if working_time is None or unit not in ("days", "weeks"):
        return SECONDS[unit]
    length = working_time.day if unit == "days" else working_time.week
    if length is None:
        raise InputError(
            f"the working days of --hours ({working_time}) differ in length, "
            "so times cannot be counted in days; give them in hours"
        )
    return Fraction(length.total_seconds())
