import json
from datetime import datetime, timedelta
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest

from sweep import api

FRIDAY = ["--start", "2026-03-06 08:00", "--hours", "Mon-Fri 08:00-16:00"]
JOBS = "job,duration (h),due\nA,8,2026-03-06\nB,10,2026-03-09\n"


def dates(printed):
    rows = json.loads(printed.out)["schedule"]
    return [(row["start_date"][5:16], row["finish_date"][5:16]) for row in rows]


def test_work_pauses_and_a_date_falls_due_at_the_end_of_its_day(solve):
    printed = solve(JOBS, *FRIDAY, "--json")
    assert dates(printed) == [("03-06T08:00", "03-06T16:00"), ("03-09T08:00", "03-10T10:00")]
    result = json.loads(printed.out)
    assert (result["total_tardiness"], result["late_jobs"]) == (2, 1)
    assert [row["start"] for row in result["schedule"]] == [0, 8]
    out = solve(JOBS, *FRIDAY).out
    assert "2026-03-09 08:00  2026-03-10 10:00  2026-03-09 16:00" in out
    assert "Total tardiness 2 working hours" in out


def test_holidays_are_passed_over(solve):
    printed = solve(JOBS, *FRIDAY, "--holidays", "2026-03-09,2026-03-11", "--json")
    assert dates(printed)[1] == ("03-10T08:00", "03-12T10:00")


def test_a_due_date_within_a_break_is_shown_as_given(solve):
    assert "2026-03-07 11:00" in solve("p (h),due\n9,2026-03-07 11:00\n", *FRIDAY).out


def test_a_job_of_no_length_does_not_end_before_it_starts(solve):
    printed = solve("p (h),due\n0,2026-03-06\n", *FRIDAY, "--json")
    assert dates(printed) == [("03-06T08:00", "03-06T08:00")]


def test_dates_hold_each_jobs_work_when_counted_by_the_quarter_hour(solve):
    def is_open(moment):
        return moment.weekday() < 5 and moment.hour in (22, 23, 6, 7, 8)

    def worked(begin, end):
        quarter = timedelta(minutes=15)
        return sum(is_open(begin + k * quarter) for k in range((end - begin) // quarter)) / 4

    rng, start = np.random.default_rng(0), datetime(2026, 3, 7, 12)
    text = "p (h),due\n" + "".join(
        f"{rng.integers(1, 30) / 4},2026-03-{rng.integers(9, 20):02} 07:00\n" for _ in range(30)
    )
    hours = "Mon-Fri 06:00-09:00, 22:00-24:00"
    solve(text, "--start", str(start), "--hours", hours, "--method", "edd")
    [jobs] = api.read("jobs.csv", start=str(start), hours=hours, machines=2)
    for job in api.solve(jobs, "edd").jobs:
        assert worked(start, job.start_date) == job.start
        assert worked(job.start_date, job.finish_date) == job.processing_time
        assert is_open(job.start_date) and is_open(job.finish_date - timedelta(minutes=1))


@pytest.mark.parametrize("machines", ["1", "2"])
def test_the_workbook_and_the_chart_have_real_dates(solve, machines):
    solve(JOBS, *FRIDAY, "--machines", machines, "--output", "plan.xlsx", "--gantt", "plan.svg")
    first = list(openpyxl.load_workbook("plan.xlsx")["schedule"].values)[1]
    assert datetime(2026, 3, 6, 8) in first
    texts = set(ElementTree.parse("plan.svg").getroot().itertext())
    assert {"Fri 6 Mar", "Mon 9 Mar"} <= texts
    assert "Sat 7 Mar" not in texts
