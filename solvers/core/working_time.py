"""One calendar for all machines: turns moments into working time, and back.

Solvers never see it. They work on a clock that stands still during breaks, which is exact because
every machine pauses at once. Moments are read off the wall clock, with no daylight saving.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import accumulate, groupby, pairwise

from solvers.core.errors import require

DAY = timedelta(days=1)
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_NOTHING = timedelta()
_FIRST_MONDAY = datetime.min

# An opening and a closing, counted from midnight. A night shift closes after more than a day.
Shift = tuple[timedelta, timedelta]


@dataclass(frozen=True)
class WorkingTime:
    """A weekly pattern of shifts, with holidays.

    `shifts` holds each weekday's shifts in order, from Monday. A shift belongs to the day on which
    it is listed, so a holiday cancels the night that follows.
    """

    shifts: tuple[tuple[Shift, ...], ...]
    holidays: frozenset[date] = frozenset()

    def __post_init__(self) -> None:
        require(any(self.shifts), "there are no working hours in the week")
        for weekday, shifts in enumerate(self.shifts):
            following = [opens + DAY for opens, _ in self.shifts[(weekday + 1) % 7]]
            edges = [*(edge for shift in shifts for edge in shift), *following, 2 * DAY]
            require(
                all(a <= b for a, b in pairwise(edges[: 2 * len(shifts) + 1])),
                f"the hours of {WEEKDAYS[weekday]} run into those of the next day",
            )

    @property
    def week(self) -> timedelta:
        """The working time in a week without holidays."""
        return self._before_weekday[-1]

    @property
    def day(self) -> timedelta | None:
        """The working time in a working day, if all are equally long."""
        lengths = {_length(shifts) for shifts in self.shifts if shifts}
        return lengths.pop() if len(lengths) == 1 else None

    def between(self, origin: datetime, moment: datetime) -> timedelta:
        """Return the working time from `origin` to `moment`; negative if `moment` comes first."""
        if origin.tzinfo and moment.tzinfo and moment.year < datetime.max.year:
            moment = moment.astimezone(origin.tzinfo)
        return self._clock(moment) - self._clock(origin)

    def starts(self, origin: datetime) -> Callable[[timedelta], datetime]:
        """Return a function from working time since `origin` to the moment when work starts.

        At a break, that moment is the opening after it.
        """
        zero = self._clock(origin)
        return lambda worked: self._moment(zero + worked)

    def finishes(self, origin: datetime) -> Callable[[timedelta], datetime]:
        """Return a function from working time since `origin` to the moment when work ends.

        At a break, that moment is the closing before it.
        """
        tick = timedelta.resolution
        zero = self._clock(origin) - tick
        return lambda worked: self._moment(zero + worked) + tick

    def start_of_day(self, day: date) -> datetime:
        """Return the first opening of a day's shifts; for a day off, the first opening after it."""
        return self._moment(self._before(day))

    def end_of_day(self, day: date) -> datetime:
        """Return the last closing of a day's shifts; for a day off, the last closing before it."""
        tick = timedelta.resolution
        return self._moment(self._before(day) + _length(self._shifts_on(day)) - tick) + tick

    def breaks(self, first: datetime, last: datetime) -> Iterator[tuple[datetime, datetime]]:
        """Yield the stretches without work between two moments, in order."""
        reached = first
        for number in range(max(1, first.toordinal() - 1), last.toordinal() + 1):
            midnight = datetime.fromordinal(number)
            for opens, closes in self._shifts_on(midnight.date()):
                if reached < min(midnight + opens, last):
                    yield reached, min(midnight + opens, last)
                reached = max(reached, midnight + closes)
        if reached < last:
            yield reached, last

    def __str__(self) -> str:
        parts = []
        for shifts, group in groupby(range(7), self.shifts.__getitem__):
            days = [WEEKDAYS[weekday] for weekday in group]
            if shifts:
                hours = ", ".join(map(_shift_text, shifts))
                span = f"{days[0]}-{days[-1]}" if len(days) > 1 else days[0]
                parts.append(f"{span} {hours}")
        return "; ".join(parts)

    def _shifts_on(self, day: date) -> tuple[Shift, ...]:
        return () if day in self.holidays else self.shifts[day.weekday()]

    def _before(self, day: date) -> timedelta:
        """Return the working time in the shifts of all earlier days since the year 1."""
        weeks, weekday = divmod(day.toordinal() - 1, 7)
        lost = self._lost[bisect_left(self._days_off, day)]
        return weeks * self.week + self._before_weekday[weekday] - lost

    def _clock(self, moment: datetime) -> timedelta:
        """Return the working time from the year 1 up to this moment."""
        day = max(moment.date(), date.min + DAY) - DAY  # last night's shift may still run
        since = moment.replace(tzinfo=None) - datetime.combine(day, time())
        worked = self._before(day)
        for shifts, now in (self._shifts_on(day), since), (self._shifts_on(day + DAY), since - DAY):
            for opens, closes in shifts:
                worked += max(_NOTHING, min(now, closes) - opens)
        return worked

    def _moment(self, clock: timedelta) -> datetime:
        """Return the last moment at which `_clock` has this value."""
        lost = self._lost[bisect_right(self._clock_at_days_off, clock)]
        weeks, rest = divmod(clock + lost, self.week)
        before, openings = self._weekly_shifts
        shift = bisect_right(before, rest) - 1
        return _FIRST_MONDAY + (7 * weeks * DAY + openings[shift] + rest - before[shift])

    @cached_property
    def _before_weekday(self) -> list[timedelta]:
        return list(accumulate(map(_length, self.shifts), initial=_NOTHING))

    @cached_property
    def _weekly_shifts(self) -> tuple[list[timedelta], list[timedelta]]:
        """For each shift of the week: the working time before it, and when it opens."""
        week = [(day, *shift) for day, shifts in enumerate(self.shifts) for shift in shifts]
        before = accumulate((closes - opens for _, opens, closes in week), initial=_NOTHING)
        return list(before), [day * DAY + opens for day, opens, _ in week]

    @cached_property
    def _days_off(self) -> list[date]:
        return sorted(self.holidays)

    @cached_property
    def _lost(self) -> list[timedelta]:
        """The working time that the first k holidays cancel."""
        lengths = (_length(self.shifts[day.weekday()]) for day in self._days_off)
        return list(accumulate(lengths, initial=_NOTHING))

    @cached_property
    def _clock_at_days_off(self) -> list[timedelta]:
        return list(map(self._before, self._days_off))


def _length(shifts: tuple[Shift, ...]) -> timedelta:
    return sum((closes - opens for opens, closes in shifts), _NOTHING)


def _shift_text(shift: Shift) -> str:
    opens, closes = (f"{_FIRST_MONDAY + edge:%H:%M}" for edge in shift)
    return f"{opens}-{'24:00' if shift[1] == DAY else closes}"
