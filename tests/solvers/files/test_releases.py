"""Release dates, a job's own set-up, working time, and the ways to leave them out."""

from datetime import datetime

import pytest

BOTH = "job,p,d,release_date,setup_time\nA,3,5,2,1\nB,4,9,,0.5\n"
OFFICE = {"start": "2026-05-04 08:00", "hours": "Mon-Fri 08:00-16:00"}  # a Monday


@pytest.mark.parametrize(
    "heading",
    [
        *("release_date", "r_j", "Ready", "Earliest start", "Arrival time", "Frühester Start"),
        *("Début au plus tôt", "Fecha de liberación", "Beschikbaar vanaf", "释放时间"),
    ],
)
def test_headings_of_release_dates(read, heading):
    assert read(f"job,p,d,{heading}\nA,3,5,2\nB,4,9,1").instance.r.tolist() == [2, 1]


@pytest.mark.parametrize(
    "heading", ["setup_time", "Set-up", "Changeover", "Rüstzeit", "Temps de réglage", "段取り時間"]
)
def test_headings_of_set_up_times(read, heading):
    assert read(f"job,p,d,{heading}\nA,3,5,2\nB,4,9,1").instance.own_setup.tolist() == [2, 1]


@pytest.mark.parametrize(
    "heading",
    [
        "Predecessor",
        "Depends on",
        "Setup cost",
        "Release no",
        "Teardown",
        "Available hours",
        "Machine",
    ],
)
def test_what_is_not_modelled_gets_a_warning(read, heading):
    jobs = read(f"job,p,d,{heading}\nA,3,5,2\nB,4,9,1")
    assert jobs.instance.shop == "single"
    assert f"ignored {heading!r}" in jobs.warnings[0]


def test_all_times_share_one_scale_and_a_blank_is_nothing(read):
    jobs = read(BOTH)
    assert (jobs.instance.shop, jobs.instance.time_scale) == ("parallel", 2)
    assert (jobs.instance.r.tolist(), jobs.instance.own_setup.tolist()) == ([4, 0], [2, 1])
    assert not jobs.warnings


def test_a_set_up_is_converted_to_the_unit_of_the_work(read, numbers):
    jobs = read("job,p (h),d (h),Setup (min)\nA,3,5,30\nB,4,9,45")
    assert numbers(jobs.own_setup) == [0.5, 0.75]


def test_a_set_up_that_the_time_includes_is_not_added_again(read):
    jobs = read("job,Duration incl. setup,d,Setup\nA,3,5,1\nB,4,9,2")
    assert jobs.own_setup is None
    assert "includes it" in jobs.warnings[0]
    assert "--ignore setup_time" in " ".join(read("job,Total time,d,Setup\nA,3,5,1").warnings)


def test_noughts_and_ones_may_mean_no_and_yes(read):
    assert "not for yes and no" in read("p,d,Setup required\n3,5,1\n4,9,0").warnings[0]
    assert not read("p,d,setup_time\n3,5,1\n4,9,0").warnings


def test_zeros_leave_the_list_one_for_a_plain_machine(read):
    assert read("job,p,d,release,setup\nA,3,5,0,0\nB,4,9,0,").instance.shop == "single"


@pytest.mark.parametrize("ignore", ["release_date,setup_time", ["release_date", "setup_time"]])
def test_ignoring_gives_the_plain_list_with_a_warning_for_each_column(read, ignore):
    plain = read("job,p,d\nA,3,5\nB,4,9\n").instance.fingerprint
    for jobs in read(BOTH, ignore=ignore), read(BOTH).plain():
        assert jobs.instance.fingerprint == plain
        assert ["'release_date'" in it for it in jobs.warnings] == [True, False]
        assert "ignored 'setup_time'" in jobs.warnings[1]


@pytest.mark.parametrize("flag", [{"machines": 2}, {"objective": "makespan"}])
def test_what_a_flag_asks_for_is_never_left_out(read, flag):
    assert read(BOTH, **flag).plain() is None


def test_an_ignored_column_is_not_read_at_all(read):
    assert read("job,p,d,release\nA,3,5,soon\nB,1,2,3", ignore="release_date").r is None


def test_due_dates_are_needed_for_tardiness_only(read, refusal):
    assert read("job,p\nA,3\nB,4\nTotal,7", objective="makespan", machines=2).names == ["A", "B"]
    assert read("job,p,d\nA,3,\nB,4,5", objective="flowtime").d is None
    assert "--objective makespan" in refusal("job,p\nA,3\nB,4")


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("p,d,release\n3,5,-2", {}, "row 2, 'release': a release date cannot be negative"),
        ("p,d,setup\n3,5,-2", {}, "row 2, 'setup': a set-up time cannot be negative, but is '-2'"),
        ("p,d,release\n3,5,1\n3,5,soon", {}, "row 3, 'release': 'soon' is not a number"),
        ("p (h),d,release\n3,5,2026-05-05", {}, "release dates on the calendar or the clock need"),
        ("p,d\n3,5", {"ignore": "colour"}, "--ignore: 'colour' is unknown"),
        ("p,d\n3,5", {"machines": 0}, "--machines must be a whole number from 1"),
        ("p (h),d\n3,5", {"hours": "Mon-Fri 08:00-16:00"}, "need --start"),
    ],
)
def test_a_fault_is_named(refusal, text, options, cause):
    assert cause in refusal(text, **options)


def test_release_dates_on_the_calendar_count_from_the_start(read):
    jobs = read(
        "job,p (h),due,Ready date,Ready time\n"
        "A,3,05/06/2026,05/04/2026,10:00\nB,3,05/13/2026,05/01/2026,12:00\nC,1,05/06/2026,,",
        start="2026-05-04 08:00",
    )
    assert jobs.r.multiples == [2, 0, 0]
    assert jobs.release_moments[1] == datetime(2026, 5, 1, 12)


def test_in_working_time_a_day_falls_due_at_its_end_and_is_released_at_its_opening(read):
    jobs = read(
        "job,p (h),due,release\nA,3,2026-05-05,2026-05-05\nB,4,2026-05-09,\n"
        "C,4,2026-05-06 10:00,2026-05-04 20:00\nD,1,2026-05-06 00:00,",
        **OFFICE,
    )
    assert (jobs.d.multiples, jobs.r.multiples) == ([16, 40, 18, 16], [8, 0, 8, 0])
    assert jobs.due_moments[:2] == [datetime(2026, 5, 5, 16), datetime(2026, 5, 8, 16)]


def test_a_spreadsheets_midnight_is_a_day_without_a_time(read):
    rows = [["p (h)", "due"], [1, datetime(2026, 5, 5)], [1, datetime(2026, 5, 5, 9)]]
    assert read({"Plan": rows}, **OFFICE).d.multiples == [16, 9]
    assert read("p (h),due\n1,46147", dates="serial", **OFFICE).d.multiples == [16]


def test_in_working_time_days_are_working_days(read):
    jobs = read("p (days),due\n1,2026-05-05\n2,2026-05-11", holidays="2026-05-06", **OFFICE)
    assert jobs.d.multiples == [2, 5]
    assert read("p (h),due (working days)\n1,2", **OFFICE).d.multiples == [16]
