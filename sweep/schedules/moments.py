"""Converting a schedule's times, which count from the start, to moments on the calendar."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime, time, timedelta
from functools import cache
from typing import Any

from solvers.files import JobList
from solvers.files.times.calendar import ANY_DAY
from solvers.files.times.working import seconds_per

Moment = datetime | time
_BEGINNINGS, _ENDS = ("release_date", "setup_start", "start", "fixed_start"), ("finish", "due_date")


def on_calendar(
    jobs: JobList, columns: Mapping[str, Sequence[Any]], job_of_row: Sequence[int]
) -> dict[str, list[Any]]:
    """Convert the columns that hold points in time to moments on the calendar.

    The result is empty unless the start is known and they all fit the calendar.
    """
    if jobs.start is None or jobs.unit is None:
        return {}
    try:
        moments = {
            name: list(map(clock(jobs, ends=name in _ENDS), columns[name]))
            for name in _BEGINNINGS + _ENDS
            if name in columns
        }
    except OverflowError:
        return {}
    if jobs.working_time:
        # An operation of no length would otherwise end before the break that it starts after.
        moments["finish"] = list(map(max, moments["start"], moments["finish"]))
        # A date within a break cannot be told from its working time.
        for name, given in (("due_date", jobs.due_moments), ("release_date", jobs.release_moments)):
            if given and name in moments:
                moments[name] = [_local(given[job], jobs.start) for job in job_of_row]
    return _times_of_day(moments) if jobs.start.date() == ANY_DAY else moments


def clock(jobs: JobList, ends: bool = False) -> Callable[[float | None], Any]:
    """Make the function that converts a time to its moment on the calendar.

    At a break, work `ends` before the break, and begins after it.
    """
    assert jobs.start and jobs.unit
    origin, unit = jobs.start.replace(tzinfo=None), float(seconds_per(jobs.unit, jobs.working_time))
    after: Callable[[timedelta], datetime] = origin.__add__
    if jobs.working_time:
        after = cache((jobs.working_time.finishes if ends else jobs.working_time.starts)(origin))
    return lambda at: None if at is None else after(timedelta(seconds=round(at * unit)))


def _local(moment: datetime, start: datetime) -> datetime:
    is_elsewhere = moment.tzinfo and start.tzinfo
    return (moment.astimezone(start.tzinfo) if is_elsewhere else moment).replace(tzinfo=None)


def _times_of_day(moments: dict[str, list[Any]]) -> dict[str, list[Any]]:
    if any(at and at.date() != ANY_DAY for column in moments.values() for at in column):
        return {}
    return {name: [at.time() if at else None for at in column] for name, column in moments.items()}
