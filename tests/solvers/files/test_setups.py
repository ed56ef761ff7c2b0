import json
import re
from pathlib import Path

import numpy as np
import pytest

JOBS = "job,p,d,family\nA,3,5,red\nB,4,9,blue\nC,2,9,Red"
PAIRS = "from,to,time\nred,blue,5\nblue,red,7\n,red,1\n,blue,2"
SQUARE = ",red,blue\nred,0,5\nblue,7,0\n,1,2"
TABLE = [[0, 5], [7, 0], [1, 2]]


@pytest.mark.parametrize(
    "setups",
    [
        PAIRS,
        SQUARE,
        PAIRS.replace(",", ", "),
        ",red,blue,Remarks\nred,0,5,rinse\nblue,7,0,\n,1,2,warm up",
        PAIRS.partition("\n")[2],
        "To,From,Changeover time,Cost\nblue,red,5,9\nred,blue,7,9\nred,start,1,9\nblue,start,2,9",
        "Von;Nach;Rüstzeit\nred;blue;5,0\nblue;red;7\nleer;red;1\nleer;blue;2\nred;green;4",
        "from to time\nred blue 5\nblue red 7\nred 1\nblue 2",
        "from,to,time\n*,*,7\nred,blue,5\n,*,1\n,blue,2",
        "from\\to;blue;red\nidle;2;1\nred;5;-\nblue;-;7",
        "to\\from,red,blue,idle\nred,0,7,1\nblue,5,0,2",
        "Changeovers\n,,From,\n,,red,blue,idle\nTo,red,0,7,1\n,blue,5,0,2",
        json.dumps({"red": {"blue": 5}, "blue": {"red": 7}, "": {"red": 1, "blue": 2}}),
        {"Notes": "Checked in May", "Sheet2": SQUARE},
    ],
)
def test_forms_of_a_file_of_set_ups(read, setups):
    jobs = read(JOBS, setups=setups)
    assert (jobs.instance.setups.tolist(), jobs.instance.family.tolist()) == (TABLE, [0, 1, 0])
    assert not jobs.warnings


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ({"Jobs": JOBS, "Setups": PAIRS}, {}),
        ({"Sheet1": SQUARE, "Sheet2": JOBS}, {}),
        ({"Sheet1": SQUARE, "Sheet2": JOBS}, {"sheet": "2"}),
        ({"Sheet1": SQUARE, "Sheet2": JOBS}, {"objective": "makespan", "machines": 2}),
        (f"{JOBS}\n\n{PAIRS}", {}),
        (f"{JOBS}\n\nSet-up times\n{SQUARE}", {}),
    ],
)
def test_set_ups_in_the_file_of_the_jobs(read, content, options):
    assert read(content, **options).instance.setups.tolist() == TABLE


@pytest.mark.parametrize("seed", range(10))
def test_any_table_by_job_comes_back_whatever_its_order(read, seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(2, 9)
    names = [str(number) if seed % 2 else f"J {number}" for number in rng.permutation(n) + 1]
    times = rng.integers(0, 9, (n + 1, n))
    labels, rows, columns = [*names, ""], rng.permutation(n + 1), rng.permutation(n)
    pairs = [f"{labels[i]},{names[j]},{times[i, j]}" for i in rows for j in columns]
    square = [",".join([labels[i], *map(str, times[i, columns])]) for i in rows]
    text = "job,p,d\n" + "\n".join(f"{name},1,2" for name in names)
    for lines in ["from,to,time", *pairs], [",".join(["", *(names[j] for j in columns)]), *square]:
        jobs = read(text, setups="\n".join(lines))
        found = [[jobs.setup(i, j) for j in range(n)] for i in [*range(n), None]]
        assert found == times.tolist()


@pytest.mark.parametrize(
    ("jobs", "setups", "warning"),
    [
        ("job,p,d\nA,3,5\nB,4,9", "0,5\n7,0", "in the order of the jobs"),
        ("job,p,d,A,B\nA,3,5,0,5\nB,4,9,7,0", None, "columns that are named after the jobs"),
        ('{"p": [3, 4], "d": [5, 9], "setups": [[0, 5], [7, 0]]}', None, "order of the jobs"),
        ("job,p,d,Colour\nA,3,5,x\nB,4,9,y", "from,to,time\nx,y,5\ny,x,7", "took 'Colour'"),
        ({"Jobs": JOBS, "Sheet2": "red,blue,5\nblue,red,7"}, None, "took 'Sheet2' for set-ups"),
        (JOBS, "from,to,time\nred,blue,5\nblue,red,7\n,red,0", "idle machine to 'blue', so 0"),
    ],
)
def test_a_likely_reading_gets_a_warning(read, jobs, setups, warning):
    found = read(jobs, setups=setups)
    assert found.instance.setups.tolist() == [[0, 5], [7, 0], [0, 0]]
    assert warning in found.warnings[0]


def test_a_number_is_the_same_key_however_it_was_saved(read):
    jobs = read("job,p,d\n01,3,5\n02,4,9", setups="from,to,time\n1.0,2,5\n2.0,1,7\n,1,1\n,2,2")
    assert jobs.instance.setups.tolist() == TABLE


@pytest.mark.parametrize("setups", [",Old,New,Mid\nOld,0,5,1\nNew,7,0,1", "Old,New,5\nNew,Old,7"])
def test_families_may_be_called_like_directions(read, setups):
    jobs = read("job,p,d,family\nA,3,5,Old\nB,1,2,New", setups=setups)
    assert jobs.instance.setups.tolist() == [[0, 5], [7, 0], [0, 0]]


def test_one_time_for_each_family_is_that_of_changing_to_it(read):
    jobs = read(JOBS, setups="family,setup_time\nred,5\nblue,7")
    assert jobs.instance.setups.tolist() == [[0, 7], [5, 0], [5, 7]]


def test_a_jobs_own_set_up_is_added_to_that_of_its_family(read):
    jobs = read("job,p,d,family,setup\nA,3,5,red,10\nB,4,9,blue,20", setups=PAIRS)
    assert (jobs.setup(None, 0), jobs.setup(0, 1)) == (11, 25)


@pytest.mark.parametrize(
    "setups",
    [
        "from,to,changeover (min)\nx,y,30\ny,x,45",
        "from,to,time,unit\nx,y,30,min\ny,x,0.75,h",
        "Set-ups in minutes\n,x,y\nx,0,30\ny,45,0",
    ],
)
def test_set_ups_are_converted_to_the_unit_of_the_work(read, setups):
    jobs = read("job,p (h),d (h)\nx,3,5\ny,4,9", setups=setups)
    table = [jobs.setup(before, job) / jobs.p.scale for before in (0, 1, None) for job in (0, 1)]
    assert table == [0, 0.5, 0.75, 0, 0, 0]


@pytest.mark.parametrize("name", ["Precedence", "Distances", "Setup costs"])
def test_a_square_of_something_else_is_left_out_with_a_warning(read, name):
    jobs = read({"Jobs": JOBS, name: SQUARE})
    assert jobs.setups is None
    assert f"ignored sheet {name!r}" in jobs.warnings[0]


def test_a_sheet_of_set_ups_can_be_ignored(read):
    content = {"Jobs": JOBS, "Setups": PAIRS}
    for jobs in read(content, ignore="setup_time"), read(content).plain():
        assert jobs.instance.shop == "single"
        assert "ignored the set-ups in" in jobs.warnings[0]


@pytest.mark.parametrize(
    ("setups", "cause"),
    [
        ("from,to,time\nred,blue,5", "there is no set-up from 'blue' to 'red'"),
        (",red,blue\nred,0,\nblue,7,0", "there is no set-up from 'red' to 'blue'"),
        (PAIRS.replace("blue", "green"), "row 3, 'family': family 'blue' is not in"),
        (PAIRS.replace("7", "-7"), "row 3, 'time': the set-up from 'blue' to 'red' cannot be neg"),
        (SQUARE.replace("7", "-7"), "the set-up from 'blue' to 'red' cannot be negative"),
        (PAIRS.replace("7", "long"), "row 3, 'time': 'long' is not a number"),
        (f"{PAIRS}\nred,blue,6", "from 'red' to 'blue' is '6' here, but '5' in row 2"),
        ("0,5\n7,0", "needs a row for each of the 3 jobs"),
        ("just some words", "found no set-ups"),
    ],
)
def test_a_fault_is_named(refusal, setups, cause):
    assert cause in refusal(JOBS, setups=setups)


def test_the_manuals_examples(read):
    page = (Path(__file__).parents[3] / "docs" / "files.md").read_text(encoding="utf-8")
    piecework, pairs, square, operations = re.findall(r"```csv\n(.*?)```", page, re.DOTALL)
    assert read(piecework).p.multiples == [120, 80]
    assert [read(JOBS, setups=it).instance.setups.tolist() for it in (pairs, square)] == [TABLE] * 2
    assert read(operations).instance.first.tolist() == [0, 2, 5]
