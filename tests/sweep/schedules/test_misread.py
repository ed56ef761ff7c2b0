"""Small lists that are easily misread. Each gives its right plan, or says what is in doubt."""

import json
import shlex
from pathlib import Path

import pytest

from sweep.cli import main

FOLDER = Path(__file__).parents[2] / "solvers" / "files" / "samples" / "misread"
M = "--objective makespan"


@pytest.fixture
def run(capsys):
    def run(command, status=0):
        name, *flags = shlex.split(command)
        assert main(["solve", str(FOLDER / name), *flags, "--json"]) == status
        out, err = capsys.readouterr()
        return json.loads(out) if out else None, err

    return run


@pytest.mark.parametrize(
    ("command", "value"),
    [
        (f"machine-list.csv {M}", 14),
        (f"flexible.fjs {M}", 9),
        (f"times-by-machine.json {M}", 9),
        (f"lookup-sheet-as-jobs.xlsx {M}", 17),
        ("times-by-product.xlsx", 28),
        (f"flow-table.csv {M} --columns 'p=Machine 1|Machine 2|Machine 3'", 21),
        (f"two-matrices.xlsx {M}", 14),
        ("frozen-job.csv", 8),
        ("release-on-later-step.csv", 0),
        ("square-below-jobs.csv", 9),
        ("line-per-order.csv --columns machine=assigned_line_id", 1),
        ("closed-orders.csv --where 'status!=Closed|Cancelled'", 1),
        ("start-column.csv --columns release_date=start_date", 3),
        ("steps-without-machine-heading.csv --columns 'machine=Process kind'", 2),
        (f"dummy-first-job.csv {M} --machines 2 --where job!=0", 14),
        ("speed-as-time.csv --columns 'speed=man hour rate,quantity=qty' --unit hours", 5),
        ("dates-in-quotes.csv --start 2026-03-02T00:00Z", 18),
        ("never-due.csv --start 2026-03-02 --hours 'Mon-Fri 22-6'", 0),
    ],
)
def test_the_right_plan_is_found_and_proved(run, command, value):
    result, _ = run(command)
    assert (result["value"], result["optimal"], result["left_out"]) == (value, True, [])


@pytest.mark.parametrize(
    ("command", "doubt"),
    [
        (f"flow-table.csv {M}", "--alternatives makes them a choice"),
        ("line-per-order.csv", "machine=assigned_line_id"),
        ("closed-orders.csv", "status!=Closed|Cancelled"),
        ("start-column.csv", "release_date=start_date"),
        ("steps-without-machine-heading.csv", "'Seq': it may number each job's steps"),
        (f"dummy-first-job.csv {M} --machines 2", "may stand for the idle machine"),
        ("row-per-component.csv", "rows repeat an operation"),
        (f"job-without-operations.json {M}", "job 'A'"),
        ("daylight-saving.csv --start 2026-03-27T08:00+01:00 --hours 'Mon-Fri 8-16'", "offsets"),
        ("machine-spellings.csv", "'Saw 1', 'Saw1', 'saw-1' for 3 machines"),
    ],
)
def test_a_doubt_is_named_and_strict_refuses_it(run, command, doubt):
    result, warnings = run(command)
    assert doubt in warnings and result["in_doubt"]
    assert doubt in run(f"{command} --strict", status=2)[1]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (f"job-split-by-quantity.csv {M}", "job 'menu' has step '2' twice"),
        ("speed-as-time.csv --columns 'p=man hour rate,quantity=qty' --unit hours", "say which"),
        ("length-beside-width.csv --unit hours", "no processing times"),
        ("week-year-as-times.csv", "no processing times"),
        (f"week-year-as-times.csv {M}", "no processing times"),
        ("commas-split-at-spaces.csv", "'Order', 'Buyer Name', 'Est Total Hours', 'Due'"),
        ("uncalculated-formula.xlsx --method edd", "so that formulas get their values"),
        ("error-as-release.xls", "row 3, 'release_date': '#N/A'"),
    ],
)
def test_what_cannot_be_told_is_refused(run, command, cause):
    assert cause in run(command, status=2)[1]


def test_a_night_shift_begins_on_the_evening_of_its_date(run):
    result, _ = run("night-release.csv --start '2026-03-02 22:00' --hours 'Mon-Fri 22:00-06:00'")
    assert result["schedule"][-1]["start_date"] == "2026-03-04T22:00:00"


def test_step_1_10_comes_after_1_9(run):
    steps = [row["step"] for row in run("dotted-steps.csv")[0]["schedule"] if "." in row["step"]]
    assert (len(set(steps)), steps[-1]) == (4, "1.10")


def test_the_verdict_says_what_was_left_out(capsys):
    for style in [], ["--summary"]:
        assert main(["solve", str(FOLDER / "closed-orders.csv"), *style]) == 0
        assert "for the shop as read, without 'status'" in capsys.readouterr().out
