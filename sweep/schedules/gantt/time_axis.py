"""Where a time lies on a chart. Working time leaves the breaks out, and is labelled with dates."""

from collections.abc import Callable
from datetime import datetime, timedelta

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes

from solvers.core.arrays import Floats
from solvers.files import JobList
from solvers.files.times.working import seconds_per
from sweep.schedules.moments import clock
from sweep.schedules.schedule import Schedule

_MOST_TICKS = 14
_STEPS = [
    *(timedelta(minutes=minutes) for minutes in (1, 5, 15, 30, 60, 120, 240)),
    *(timedelta(days=days) for days in (1, 2, 7, 14, 28, 91, 364, 3640, 36400)),
]
_A_MONDAY = datetime(2001, 1, 1)


def places(schedule: Schedule, column: str) -> Floats:
    """Return where a column's times lie on the time axis. A row without one gets NaN."""
    if not _in_dates(schedule):
        return np.array(schedule.columns[column], float)
    return dates.date2num(np.array(schedule.calendar[column], "datetime64[s]"))


def downtime_places(schedule: Schedule) -> tuple[Floats, Floats]:
    """Return where on the time axis each downtime begins, and where it or the plan ends."""
    end = max(schedule.columns["finish"])
    times = schedule.downtime["start"], [min(at, end) for at in schedule.downtime["finish"]]
    if not _in_dates(schedule):
        return np.array(times[0], float), np.array(times[1], float)
    begins, ends = (np.array([*map(clock(schedule.jobs), each)], "datetime64[s]") for each in times)
    return dates.date2num(begins), dates.date2num(ends)


def label_time(axes: Axes, schedule: Schedule) -> None:
    """Label the time axis with numbers, dates or working time."""
    axes.grid(axis="x", alpha=0.25)
    axes.set_axisbelow(True)
    jobs = schedule.jobs
    if _in_dates(schedule):
        axes.xaxis.set_major_locator(locator := dates.AutoDateLocator())
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
    elif jobs.working_time and schedule.calendar:
        ticks = _working_ticks(jobs, *axes.get_xlim())
        axes.set_xticks(list(ticks), _tick_labels(list(ticks.values())))
        axes.set_xlabel(f"working time: {jobs.working_time}")
    else:
        axes.set_xlabel(f"time ({jobs.unit})" if jobs.unit else "time")


def _in_dates(schedule: Schedule) -> bool:
    is_dated = schedule.calendar and isinstance(schedule.calendar["start"][0], datetime)
    return bool(is_dated) and not schedule.jobs.working_time


def _working_ticks(jobs: JobList, low: float, high: float) -> dict[float, datetime]:
    """Choose round moments as ticks, as many as have room.

    One within a break moves to the opening after it.
    """
    moment_at = clock(jobs)
    first, last = moment_at(low), moment_at(high)
    for step in _STEPS:
        if (count := (last - first) // step + 2) > 50 * _MOST_TICKS:
            continue
        before = first - (first - _A_MONDAY) % step
        times = {_time_of(jobs)(before + k * step) for k in range(count)}
        if len(shown := sorted(at for at in times if low <= at <= high)) <= _MOST_TICKS:
            return {at: moment_at(at) for at in _with_room(shown, (high - low) / _MOST_TICKS / 1.3)}
    return {}


def _time_of(jobs: JobList) -> Callable[[datetime], float]:
    assert jobs.start and jobs.unit and jobs.working_time
    origin, between = jobs.start, jobs.working_time.between
    unit = float(seconds_per(jobs.unit, jobs.working_time))
    return lambda moment: between(origin, moment).total_seconds() / unit


def _with_room(times: list[float], room: float) -> list[float]:
    kept = times[:1]
    for at in times[1:]:
        if at - kept[-1] >= room:
            kept.append(at)
    return kept


def _tick_labels(moments: list[datetime]) -> list[str]:
    """Label the ticks, each with only what differs from the one before."""
    labels = []
    several_a_day = len({moment.date() for moment in moments}) < len(moments)
    for before, moment in zip([datetime.min, *moments], moments, strict=False):
        lines = [f"{moment:%H:%M}"] if several_a_day or len(moments) == 1 else []
        if moment.date() != before.date():
            lines.append(f"{moment:%a} {moment.day} {moment:%b}")
        if moment.year != before.year:
            lines.append(str(moment.year))
        labels.append("\n".join(lines))
    return labels
