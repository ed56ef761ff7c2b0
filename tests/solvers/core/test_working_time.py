import random
from datetime import UTC, date, datetime, timedelta, timezone

import pytest

from solvers.core.errors import InputError
from solvers.core.working_time import WorkingTime

MINUTE = timedelta(minutes=1)
FIRST = datetime(2026, 3, 2)  # a Monday
DAYS = 28
OFFICE = WorkingTime((((timedelta(hours=8), timedelta(hours=16)),),) * 5 + ((), ()))


def random_calendar(rng):
    """Days off, shifts that touch, and nights that run past midnight."""
    offset = rng.choice([0, 0, 6 * 60, 22 * 60])
    grid = [0, 1440, *rng.sample(range(1, 1440), 6)]
    shifts = []
    for day in range(7):
        edges = sorted(rng.sample(grid, 2 * rng.randint(day == 2, 3)))
        edges = [(offset + edge) * MINUTE for edge in edges]
        shifts.append(tuple(zip(edges[::2], edges[1::2], strict=True)))
    holidays = {FIRST.date() + timedelta(rng.randrange(7, 21)) for _ in range(rng.randrange(9))}
    return WorkingTime(tuple(shifts), frozenset(holidays))


def plain_minutes(calendar):
    """Every minute of work, with the day to which it belongs."""
    return {
        midnight + minute * MINUTE: midnight.date()
        for midnight in (FIRST + timedelta(day) for day in range(DAYS))
        if midnight.date() not in calendar.holidays
        for opens, closes in calendar.shifts[midnight.weekday()]
        for minute in range(opens // MINUTE, closes // MINUTE)
    }


@pytest.mark.parametrize("seed", range(25))
def test_it_agrees_with_counting_minutes(seed):
    rng = random.Random(seed)
    calendar = random_calendar(rng)
    working = plain_minutes(calendar)
    minutes = sorted(working)
    origin = FIRST + rng.randrange(7 * 1440, 14 * 1440) * MINUTE
    zero = sum(minute < origin for minute in minutes)

    starts, finishes = calendar.starts(origin), calendar.finishes(origin)
    after_breaks = [k for k in range(1, len(minutes)) if minutes[k] - minutes[k - 1] > MINUTE]
    for k in after_breaks + rng.choices(range(1, len(minutes)), k=30):
        worked = (k - zero) * MINUTE
        assert starts(worked) == minutes[k]
        assert finishes(worked) == minutes[k - 1] + MINUTE
        assert calendar.between(origin, minutes[k]) == worked

    for _ in range(8):
        moment = FIRST + rng.randrange(2 * 1440, DAYS * 1440) * MINUTE
        worked = sum(minute < moment for minute in minutes) - zero
        assert calendar.between(origin, moment) == worked * MINUTE
        day = FIRST.date() + timedelta(rng.randrange(3, DAYS))
        last = max(minute for minute, its_day in working.items() if its_day <= day)
        assert calendar.end_of_day(day) == last + MINUTE

    span = [origin + step * MINUTE for step in range(rng.randrange(5 * 1440))]
    idle = [
        first + step * MINUTE
        for first, last in calendar.breaks(origin, origin + len(span) * MINUTE)
        for step in range((last - first) // MINUTE)
    ]
    assert idle == [minute for minute in span if minute not in working]


def test_a_day_of_work_ends_on_friday_and_the_next_begins_on_monday():
    friday, day = datetime(2026, 3, 6, 8), timedelta(hours=8)
    assert OFFICE.finishes(friday)(day) == datetime(2026, 3, 6, 16)
    assert OFFICE.starts(friday)(day) == datetime(2026, 3, 9, 8)
    assert OFFICE.end_of_day(date(2026, 3, 8)) == datetime(2026, 3, 6, 16)
    assert (OFFICE.day, OFFICE.week, str(OFFICE)) == (day, 5 * day, "Mon-Fri 08:00-16:00")


def test_hours_are_those_of_the_time_zone_of_the_start():
    origin = datetime(2026, 3, 2, 8, tzinfo=timezone(timedelta(hours=2)))
    assert OFFICE.between(origin, datetime(2026, 3, 2, 9, tzinfo=UTC)) == timedelta(hours=3)


def test_a_week_without_work_is_refused():
    with pytest.raises(InputError, match="no working hours"):
        WorkingTime(((),) * 7)
