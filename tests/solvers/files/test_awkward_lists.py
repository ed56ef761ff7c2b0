"""Lists that invite a wrong reading, and others of their kinds."""

from pathlib import Path

import pytest

from solvers.core.errors import InputError
from solvers.files import read_job_lists
from tests.support import plain_optimum

SAMPLES = Path(__file__).parent / "samples" / "misread"
MAY = {"start": "2026-05-04"}


@pytest.mark.parametrize(
    ("name", "options", "optimum", "said"),
    [
        ("time-per-piece.csv", {}, 300, "minutes per 1,000 pieces"),
        ("split-at-spaces.csv", {}, 240, "minutes per piece"),
        ("spaced-names-no-header.csv", {"format": "jpd"}, 17, "job names from column 1"),
        ("date-column-as-time.csv", MAY, 33, "processing times from 'Run Time (h)'"),
        ("due-heading.csv", MAY, 43, "ignored '分配机器'"),
    ],
)
def test_a_sample_gives_its_optimum(name, options, optimum, said):
    [jobs] = read_job_lists(SAMPLES / name, **options)
    assert plain_optimum(jobs.instance) == optimum * jobs.instance.value_scale
    assert said in " ".join(jobs.notes + jobs.warnings)


@pytest.mark.parametrize(
    ("name", "cause"), [("error-cell.xlsx", "row 3.*#DIV/0!"), ("ampl-pairs.dat", "AMPL data")]
)
def test_a_sample_is_refused_with_its_cause(name, cause):
    with pytest.raises(InputError, match=cause):
        read_job_lists(SAMPLES / name)


@pytest.mark.parametrize("cell", ["#N/A", "#REF!", "#VALUE!", "=B2*2"])
def test_a_spreadsheets_error_or_unsaved_formula_is_not_called_empty(refusal, cell):
    assert cell in refusal({"Plan": [["job", "p", "d"], ["A", 1, 2], ["B", cell, 3]]})


@pytest.mark.parametrize("mark", [",", ";", "\t", "|"])
def test_names_with_spaces_are_not_split(read, mark):
    jobs = read("Lot 1 a,4,9\nLot 2 b,7,8\nLot 3 c,2,5\n".replace(",", mark), format="jpd")
    assert jobs.names == ["Lot 1 a", "Lot 2 b", "Lot 3 c"]


def test_the_only_column_that_can_hold_due_dates_is_taken_with_a_warning(read, numbers):
    jobs = read("job,p,Customer,Kundenwunsch,Price\nA,3,x,8,20\nB,4,y,5,30\n")
    assert numbers(jobs.d) == [8, 5]
    assert "took 'Kundenwunsch' for the due dates" in jobs.warnings[0]


def test_of_unknown_headings_a_date_is_due_sooner_than_a_number_or_the_day_of_ordering(read):
    jobs = read(
        "job,p (h),Bay,Created,Wish\nA,3,7,2026-05-01,2026-05-06\nB,4,2,2026-05-01,2026-05-05",
        **MAY,
    )
    assert jobs.d.multiples == [48, 24]


@pytest.mark.parametrize(
    "others", ["Alpha,Omega", "Qty,Price", "Weight,Release", "Start,Finish no"]
)
def test_due_dates_are_not_guessed_among_rivals_or_other_things(refusal, others):
    assert "no due dates" in refusal(f"job,p,{others}\nA,3,8,9\nB,4,5,7\n")
