from datetime import date, datetime, time, timedelta
from fractions import Fraction

import numpy as np
import pytest

START = {"start": "2026-03-02 08:00", "unit": "hours"}


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *[("1.5", 1.5), ("1,5", 1.5), (".5", 0.5), ("12.", 12), ("+3", 3), ("1.5E+2", 150)],
        *[("1,234.5", 1234.5), ("1.234,5", 1234.5), ("1\u202f234,5", 1234.5), ("1'234", 1234)],
        *[("0,125", 0.125), ("1.234.567", 1234567), ("−4", -4), ("\uff11\uff12", 12), ("0", 0)],
    ],
)
def test_numbers_are_read_in_any_convention(values, cell, value):
    assert values(f"p;d\n1;{cell}\n")[1] == [value]


@pytest.mark.parametrize("cell", ["1_000", "1,2,3", "2²", "1½", "3-5", "5 6", "#N/A", "ca. 3", "-"])
def test_what_only_resembles_a_number_is_refused(refusal, cell):
    assert "row 2, 'd'" in refusal(f"p;d\n1;{cell}\n")


def test_a_mark_before_three_digits_is_settled_by_the_table_or_the_user(values, refusal):
    assert "--decimal" in refusal("p;d\n1;1,234\n")
    assert "--decimal" in refusal("p;d\n1;1.234\n")
    assert "--decimal" in refusal('p,d\n1,"1,234"\n')
    assert "--decimal" in refusal("p;d\n1.5;1,234\n2,5;1\n")
    assert values("p;d\n1;1,234\n", decimal="point")[1] == [1234]
    assert values("p;d\n1;1,234\n", decimal="comma")[1] == [1.234]
    assert values("p;d\n2,5;1.234\n")[1] == [1234]
    assert values("p,d\n1,1.234\n")[1] == [1.234]


def test_a_date_says_nothing_about_the_decimal_mark(refusal):
    assert "--decimal" in refusal("p;d\n1,250;2026-03-02 10:00:00.5\n", **START)


def test_short_decimals_are_exact(read):
    jobs = read("p,d,w\n0.1,0.3,0.25\n0.2,-1,0\n")
    assert (jobs.instance.p.tolist(), jobs.instance.time_scale) == ([1, 2], 10)
    assert (jobs.instance.w.tolist(), jobs.instance.weight_scale) == ([1, 0], 4)
    assert jobs.tolerance == 0


def test_a_spreadsheets_float_noise_is_not_data(read):
    assert read({"a": [["p", "d"], [0.1 + 0.2, 1]]}).instance.time_scale == 10


def test_rounding_moves_no_cost_by_more_than_half_the_tolerance(read):
    rng = np.random.default_rng(0)
    rows = (rng.random((30, 3)) * [50, 400, 3]).tolist()
    jobs = read("p,d,w\n" + "".join(f"{p},{d},{w}\n" for p, d, w in rows))
    assert "rounded" in jobs.notes[-1]
    instance = jobs.instance
    for _ in range(20):
        order, now, exact = rng.permutation(30), 0, 0
        for p, d, w in (map(Fraction, map(str, rows[job])) for job in order):
            now += p
            exact += w * max(0, now - d)
        late = np.maximum(instance.p[order].cumsum() - instance.d[order], 0)
        rounded = int(late @ instance.w[order]) / instance.value_scale
        assert 0 < abs(rounded - exact) < jobs.tolerance / 2 < 0.01


def test_weights_may_be_shares_or_money(values):
    assert values("p;d;w\n1;1;50%\n1;1;2,50 €\n1;1;$3\n")[2] == [0.5, 2.5, 3]


@pytest.mark.parametrize(
    ("text", "options", "p", "d", "unit"),
    [
        ("duration (min),due (h)\n90,2", {}, 90, 120, "minutes"),
        ("duration_hours,due_days\n3,2", {}, 3, 48, "hours"),
        ("Duration (h),Due (d)\n3,2", {}, 3, 48, "hours"),
        ("Processing time (p),Due date (d)\n3,2", {}, 3, 2, None),
        ("p,d\nmin,h\n90,2", {}, 90, 120, "minutes"),
        ("p,d\n[h],[min]\n1,20", {}, 1, 1 / 3, "hours"),
        ("duration (min),due\n90,2", {"unit": "hours"}, 1.5, 2, "hours"),
        ("p,d\n1h 30min,1 day", {}, 1.5, 24, "hours"),
        ("p;d\n1h30;2,5 Std.", {}, 1.5, 2.5, "hours"),
        ("Dauer;Einheit;Frist (h)\n90;MIN;2", {}, 90, 120, "minutes"),
        (",min,h\njob,p,d\nA,90,2", {}, 90, 120, "minutes"),
        ("p,d,size\n1,2,M", {}, 1, 2, None),
        ("p,d\nPT1H30M,1 days 03:00:00", {}, 1.5, 27, "hours"),
        ("p,due date,due time\n1,2026-03-02,14:00", START, 1, 6, "hours"),
        ("Dauer;Termin;Uhrzeit\n1;2.3.26;14:00", START, 1, 6, "hours"),
        ("due,time\n2026-03-02 14:00,1:30", START, 1.5, 6, "hours"),
        ("p,due (MM/DD/YYYY)\n1,03/04/2026", START, 1, 40, "hours"),
        ("p,due (dd/mm/yyyy)\n1,04/03/2026", START, 1, 40, "hours"),
        ("p,d\n1:30,4", {"unit": "hours"}, 1.5, 4, "hours"),
        ("duration (mm:ss),due (min)\n1:30,4", {}, 1.5, 4, "minutes"),
        ("duration,due (h)\n01:30:00,4", {}, 1.5, 4, "hours"),
        ("duration (hh:mm),due (hh:mm)\n1:30,36:00", {}, 1.5, 36, "hours"),
        ("duration (shifts),due (shifts)\n1,4", {}, 1, 4, "shifts"),
        ("duration (min),due\n30,10:15", {"start": "08:00"}, 30, 135, "minutes"),
    ],
)
def test_times_come_in_one_unit(read, values, text, options, p, d, unit):
    assert values(text, **options)[:2] == ([p], [d])
    assert read(text, **options).unit == unit


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("duration (h),due (working days)\n1,2", "working days cannot be converted to hours"),
        ("p,d\n1:30,4", "--unit hours or --unit minutes"),
        ("p,d\n1:30:00,4", "--unit"),
        ("p,d\n1 h,4\n30,5", "row 3, 'p': '30' has no unit"),
        ("duration (min),due\n30,10:15", "--start"),
        ("p,d\n1,2026-03-04", '--start (when work begins, such as "2026-03-02 08:00") and --unit'),
    ],
)
def test_a_unit_is_never_guessed(refusal, text, message):
    assert message in refusal(text)


def test_assumptions_get_a_warning(read):
    assert "minutes were assumed" in read("duration (min),due\n1,2").warnings[0]
    assert "UTC+01:00 was assumed" in read("p,d\n1,2026-03-02T12:00+01:00", **START).warnings[0]
    assert "--dates ymd" in read("p,d\n1,26-03-14", **START).warnings[0]
    assert "24 hours to a day" in read("duration (h),due (days)\n1,2").warnings[0]


@pytest.mark.parametrize(
    "cell",
    [
        *("2026-03-14 14:00", "2026-03-14T14:00:00", "2026/03/14 14:00", "14/03/2026 14:00"),
        *("3/14/2026 2:00 PM", "3/14/26 2pm", "14.03.2026 14:00 Uhr", "14-03-26 14h00"),
        *("14 Mar 2026 14:00", "March 14th, 2026 2:00 p.m.", "Sa, 14. März 2026, 14:00"),
        *("14 de marzo de 2026 14:00", "14-mrt-26 14:00", "2026-03-14T14:00+01:00"),
    ],
)
def test_a_due_date_counts_from_the_start(values, cell):
    assert values(f"p;d\n1;{cell}\n", **START)[1] == [12 * 24 + 6]


def test_day_and_month_are_settled_by_other_dates_or_the_user(values, refusal):
    text = "p,d\n1,03/04/2026\n"
    assert "row 2, 'd': day and month could be swapped" in refusal(text, **START)
    assert values(text, dates="mdy", **START)[1] == [40]
    assert values(text + "1,03/13/2026\n", **START)[1][0] == 40
    assert values(text, dates="dmy", **START)[1] == [32 * 24 - 8]
    assert "row 4" in refusal("p,d\n1,13/03/2026\n1,14/03/2026\n1,03/15/2026\n", **START)
    assert "row 3, 'd': '2026-02-30' is not" in refusal("p,d\n1,2026-02-28\n1,2026-02-30", **START)
    assert "--start: day and month" in refusal("p,d\n1,2026-03-04", start="1/2/2026", unit="h")


@pytest.mark.parametrize(
    ("number", "style"), [(46084, "serial"), (20260303, "ymd"), (1772496000, "unix")]
)
def test_dates_saved_as_numbers_are_noticed(read, values, refusal, number, style):
    text = f"p,d\n1,{number}\n"
    assert f"--dates {style}" in read(text).warnings[0]
    assert f"--dates {style}" in refusal(text, **START)
    assert values(text, dates=style, **START)[1] == [16]


def test_time_zones_are_respected(values, refusal):
    text = "p,d\n1,2026-03-02T12:00+01:00\n1,2026-03-02T12:00Z\n"
    assert "time zones differ" in refusal(text, **START)
    assert values(text, start="2026-03-02T08:00Z", unit="hours")[1] == [3, 4]


def test_a_spreadsheets_own_dates_and_durations_are_read(values):
    rows = [
        ["p", "d"],
        [time(1, 30), date(2026, 3, 3)],
        [timedelta(hours=26), datetime(2026, 3, 2, 7)],
    ]
    assert values({"a": rows}, start="2026-03-02 08:00")[:2] == ([1.5, 26], [16, -1])
