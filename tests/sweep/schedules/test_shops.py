"""`tardy solve` and `api.solve` on identical machines and in the job shop."""

import csv
import json
import subprocess
import sys
from itertools import product
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest

from solvers.core.objective import OBJECTIVES
from solvers.jobshop.search import cpsat
from sweep import api
from tests.checker import IDLE, check_job_shop_schedule, check_schedule, objective_value

ORDERS = "job,family,p,release_date,d\nA,x,4,0,4\nB,y,2,0,3\nC,x,3,5,7\nD,y,1,0,9\n"
SETUPS = "from,to,time\nx,y,2\ny,x,1\nx,x,0\ny,y,0\n,x,0.5\n,y,0\n"
TWO_MACHINES = ["--machines", "2", "--setups", "setups.csv"]
OPERATIONS = """job,step,machine,processing_time,due_date
A,10,saw,3,7
A,20,lathe,2,
A,30,saw,2,
B,10,lathe,4,5
B,20,saw,1,
C,10,lathe,2,4
"""
MINE = "def f(jobs, rng, *, k):\n    return list(range(len(jobs.p)))[::k]\n"


@pytest.fixture(autouse=True)
def setups(solve):
    Path("setups.csv").write_text(SETUPS)


def words(printed):
    return [" ".join(line.split()) for line in printed.out.splitlines()]


def as_text(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def quarters(rng, keys, low, high):
    return {key: int(rng.integers(4 * low, 4 * high)) / 4 for key in keys}


def check_totals(result, objective, finish, **jobs):
    assert result["objective"] == objective
    assert result["value"] == objective_value(objective, finish, **jobs)
    assert result["total_tardiness"] == objective_value("tardiness", finish, **jobs)
    assert result["late_jobs"] == sum(finish[job] > due for job, due in jobs["due"].items())
    starts = [row["start"] for row in result["schedule"]]
    assert starts == sorted(starts)
    assert result["sequence"] == list(dict.fromkeys(row["job"] for row in result["schedule"]))
    assert result["bound"] is None or result["bound"] <= result["value"]


CASES = list(product(OBJECTIVES, ["auto", "edd"]))


@pytest.mark.parametrize(("objective", "method"), CASES)
@pytest.mark.parametrize("machines", [1, 3])
def test_plans_for_identical_machines_can_be_carried_out(solve, objective, method, machines):
    rng, names = np.random.default_rng(machines), [f"J{k}" for k in range(7)]
    p, r, d, w, own = (quarters(rng, names, 0, high) for high in (9, 12, 20, 3, 1))
    family = {job: "xyz"[k % 3] for k, job in enumerate(names)} | {IDLE: ""}
    table = quarters(rng, product(["", *"xyz"], "xyz"), 0, 4)
    Path("setups.csv").write_text(
        as_text(("from", "to", "time"), *((*k, t) for k, t in table.items()))
    )
    rows = [(job, *(column[job] for column in (family, p, r, d, w, own))) for job in names]
    text = "job,family,p,release_date,d,w,setup_time\n" + as_text(*rows)
    flags = f"--machines {machines} --setups setups.csv --objective {objective} --method {method}"
    result = json.loads(solve(text, "--json", *flags.split()).out)

    def setup(before, job):
        return table[family[before], family[job]] + own[job]

    numbers = range(1, machines + 1)
    finish = check_schedule(result["schedule"], p, release=r, setup=setup, machines=numbers)
    check_totals(result, objective, finish, due=d, weight=w, release=r)
    assert result["optimal"] == (method == "auto")


@pytest.mark.parametrize(("objective", "method"), CASES)
def test_plans_for_a_job_shop_can_be_carried_out(solve, objective, method):
    rng, names = np.random.default_rng(0), list("ABCD")
    r, d, w = (quarters(rng, names, 0, high) for high in (6, 25, 3))
    routes = {
        job: [
            (step, str(rng.choice(["saw", "mill", "7"])), time)
            for step, time in quarters(rng, ["10", "20", "30", "100"][: k + 1], 0, 9).items()
        ]
        for k, job in enumerate(names)
    }
    rows = [(job, *step, d[job], w[job], r[job]) for job in names for step in routes[job]]
    text = "job,step,machine,processing_time,due_date,weight,release_date\n" + as_text(*rows)
    result = json.loads(solve(text, "--json", "--objective", objective, "--method", method).out)
    finish = check_job_shop_schedule(result["schedule"], routes, release=r)
    check_totals(result, objective, finish, due=d, weight=w, release=r)


def test_a_steps_set_up_waits_for_its_job(solve):
    text = "job,step,machine,p,setup_time,d\nA,1,saw,3,1,0\nA,2,mill,2,0.5,0\n"
    result = json.loads(solve(text, "--json").out)
    assert [(row["start"], row["finish"]) for row in result["schedule"]] == [(1, 4), (4.5, 6.5)]
    assert result["bound"] == result["value"] == 6.5


@pytest.mark.parametrize(
    "text", ["job,p\nA,3\nB,2\n", "job,step,machine,p\nA,1,saw,3\nA,2,mill,2\n"]
)
def test_without_due_dates_tardiness_is_null(solve, text):
    flags = "--objective", "makespan", "--output", "plan.xlsx", "--gantt", "plan.png"
    result = json.loads(solve(text, "--json", *flags).out)
    assert result["total_tardiness"] is result["edd_total_tardiness"] is result["late_jobs"] is None
    assert (result["value"], result["optimal"]) == (5, True)
    printed = solve(text, *flags).out
    assert "Makespan 5, proved optimal." in printed
    assert "due" not in printed.lower().partition("\n\n")[2]


def test_the_table_lists_each_machines_work_and_a_jobs_tardiness_once(solve):
    lines = words(solve(OPERATIONS, "--method", "edd"))
    table = lines[lines.index("machine # job step start finish due tardiness") + 1 :][:7]
    assert table == [
        *("lathe 1 C 10 0 2 4 0", "lathe 2 B 10 2 6 5", "lathe 3 A 20 6 8 7", ""),
        *("saw 1 A 10 0 3 7", "saw 2 B 20 6 7 5 2", "saw 3 A 30 8 10 7 3"),
    ]
    assert "All work ends at 10." in lines


def test_a_method_that_does_not_fit_names_those_that_do(solve):
    message = solve(OPERATIONS, "--method", "dynasearch", status=2).err
    assert "no method for a job shop" in message and "wspt" in message
    assert "atcs" in solve(ORDERS, *TWO_MACHINES, "--method", "nbr", status=2).err


def test_a_method_for_one_plain_machine_leaves_release_dates_out_and_warns(solve):
    text = "job,p,release_date,d\nA,2,5,2\nB,1,0,9\n"
    printed = solve(text, "--method", "nbr", "--json")
    assert json.loads(printed.out)["total_tardiness"] == 0
    assert "ignored 'release_date'" in printed.err and "atcs" in printed.err
    assert json.loads(solve(text, "--json").out)["total_tardiness"] == 5
    assert json.loads(solve(text, "--json", "--ignore", "release_date").out)["value"] == 0
    assert "sa.bad" in solve(text, "--method", "sa", "--set", "sa.bad=1", status=2).err
    assert "'release_date'" in api.solve(api.read("jobs.csv")[0], "nbr").warnings[0]
    unreadable = text.replace(",0,", ",soon,")
    assert "ignored 'release_date'" in solve(unreadable, "--method", "nbr").err
    assert "ignored 'release_date'" in solve(unreadable, "--rule", "max(p, d - t)").err
    for flags in [], ["--rule", "evolved"], ["--rule", "parallel: due"]:
        assert "'soon' is not a number" in solve(unreadable, *flags, status=2).err


@pytest.mark.parametrize("flags", [[], TWO_MACHINES])
def test_a_users_function_takes_its_arguments(solve, flags):
    Path("mine.py").write_text(MINE)
    text = ORDERS if flags else "job,p,d\nA,1,1\nD,1,1\n"
    result = json.loads(solve(text, *flags, "--method", "mine.f", "--set", "k=-1", "--json").out)
    assert (result["method"], result["sequence"][0]) == ("mine.f", "D")
    assert "'k'" in solve(text, *flags, "--method", "mine.f", status=2).err
    assert "ARGUMENT=VALUE" in solve(text, "--method", "mine.f", "--set", "k", status=2).err


def test_a_rule_can_look_ahead_and_a_search_cannot(solve):
    flags = *TWO_MACHINES, "--method", "spt", "--json"
    plain, ahead = (json.loads(solve(ORDERS, *flags, "--lookahead", n).out) for n in "14")
    assert ahead["value"] < plain["value"]
    [jobs] = api.read("jobs.csv", machines=2, setups="setups.csv")
    assert api.solve(jobs, "spt", lookahead=4).value == ahead["value"]
    assert "hand-made rules" in solve(ORDERS, "--lookahead", "4", status=2).err
    assert "from 1" in solve(ORDERS, *flags, "--lookahead", "0", status=2).err


def test_the_api_takes_a_function_itself():
    def ordered(jobs, rng, *, by):
        return np.argsort(by)

    result = api.solve(api.Jobs([1, 1], [1, 1]), ordered, settings={"by": np.array([2, 1])})
    assert (result.method, result.sequence) == ("ordered", ("2", "1"))


def test_jobs_from_python_are_those_of_the_same_file(solve):
    setups = {("x", "y"): 2, ("y", "x"): 1, (None, "x"): 0.5, (None, "y"): 0}
    given = {"families": "xyxy", "release_dates": [0, 0, 5, 0], "setups": setups, "machines": 2}
    orders = api.Jobs([4, 2, 3, 1], [4, 3, 7, 9], names="ABCD", **given)
    given = {
        "machines": ["saw", "lathe", "saw", "lathe", "saw", "lathe"],
        "steps": [10, 20, 30, 10, 20, 10],
    }
    operations = api.Jobs([3, 2, 2, 4, 1, 2], [7, 7, 7, 5, 5, 4], names="AAABBC", **given)
    for jobs, text, flags in ((orders, ORDERS, TWO_MACHINES), (operations, OPERATIONS, [])):
        printed = json.loads(solve(text, *flags, "--method", "edd", "--json").out)
        assert api.solve(jobs, "edd").schedule == printed["schedule"]
    with pytest.raises(api.InputError, match="one shop"):
        api.evolve([orders, operations], "edd")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"due_dates": None}, "needs due dates"),
        ({"machines": 0}, "machines"),
        ({"machines": ["saw", "mill"]}, "job's name"),
        ({"steps": [1, 2]}, "machine of each"),
        ({"release_dates": [1]}, "1 release dates"),
        ({"setups": [[0, 1], [1, 0]]}, r"\(from, to\)"),
        ({"setups": {(1, 2): 1, (2, 1): -1}}, "negative"),
    ],
)
def test_bad_jobs_from_python_name_their_cause(given, message):
    with pytest.raises(api.InputError, match=message):
        api.Jobs([1, 2], **{"due_dates": [1, 2]} | given)


def test_the_api_gives_what_the_command_gives(solve):
    printed = json.loads(solve(OPERATIONS, "--method", "edd", "--json").out)
    result = api.solve(api.read("jobs.csv")[0], "edd")
    assert (result.objective, result.value, result.schedule) == (
        "tardiness",
        5,
        printed["schedule"],
    )
    steps = [(job.step, job.machine, job.tardiness) for job in result.jobs if job.name == "A"]
    assert steps == [("10", "saw", None), ("20", "lathe", None), ("30", "saw", 3)]


@pytest.mark.skipif(not cpsat.library(), reason="OR-Tools is not installed")
def test_with_or_tools_auto_proves_a_job_shop(solve):
    result = json.loads(solve(OPERATIONS, "--json").out)
    assert (result["method"], result["optimal"], result["bound"]) == ("cpsat", True, 5)


def test_without_or_tools_auto_says_what_it_used():
    Path("jobs.csv").write_text(OPERATIONS)
    script = """if True:
        import sys
        sys.modules["ortools"] = None
        from sweep.cli import main
        sys.exit(main(["solve", "jobs.csv", "--objective", "flowtime"]))
    """
    out = subprocess.run([sys.executable, "-c", script], check=True, capture_output=True).stdout
    assert b"Total flow time 19, not proved optimal, but within 12% of the optimum." in out
    assert b"simulated annealing" in out and b"tardy-sweep[cpsat]" in out


def test_a_workbook_has_a_sheet_for_each_machine(solve):
    result = json.loads(solve(ORDERS, *TWO_MACHINES, "--json", "--output", "plan.xlsx").out)
    book = openpyxl.load_workbook("plan.xlsx")
    assert book.sheetnames == ["schedule", "summary", "machine 1", "machine 2"]
    for number in (1, 2):
        headings, *rows = book[f"machine {number}"].values
        own = [dict(zip(headings, row, strict=True)) for row in rows]
        assert [(row["job"], row["start"]) for row in own] == [
            (row["job"], row["start"]) for row in result["schedule"] if row["machine"] == number
        ]


def test_any_machines_name_makes_a_sheet_and_stays_text(solve):
    names = ["Summary", "a/b", "a:b", "=1+1", "'q'", "_x<&>", "😀" * 20, "😀" * 21, "History"]
    text = "job,step,machine,p,d\n" + as_text(*(("A", k, m, 1, 5) for k, m in enumerate(names)))
    solve(text, "--method", "edd", "--output", "plan.xlsx", "--gantt", "plan.svg")
    book = openpyxl.load_workbook("plan.xlsx")
    assert set(book.sheetnames[2:]) == {
        *("Summary (2)", "a_b", "a_b (2)", "=1+1", "_q_", "_x<&>"),
        *("😀" * 15, "😀" * 13 + " (2)", "History (2)"),
    }
    cells = book["schedule"]["E"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in names]
    assert set(names) <= set(ElementTree.parse("plan.svg").getroot().itertext())


def test_a_long_workbook_holds_what_the_csv_holds(solve):
    from python_calamine import CalamineWorkbook

    text = "p,d\n" + as_text(*((k % 7 + 0.5, k) for k in range(10_001)))
    for name in ("plan.csv", "plan.xlsx"):
        solve(text, "--method", "edd", "--summary", "--output", name)
    headings, *rows = csv.reader(Path("plan.csv").read_text().splitlines())
    expected = [[row[0], int(row[1]), row[2], *map(float, row[3:])] for row in rows]
    sheet = CalamineWorkbook.from_path("plan.xlsx").get_sheet_by_name("schedule")
    assert sheet.to_python() == [headings, *expected]


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_a_saved_job_shop_can_be_read_again(solve, name):
    first = json.loads(solve(OPERATIONS, "--json", "--output", name).out)
    [again] = api.read(name)
    assert api.solve(again).value == first["value"]


def test_the_set_ups_are_never_overwritten(solve):
    assert "input file" in solve(ORDERS, *TWO_MACHINES, "--output", "setups.csv", status=2).err
    assert Path("setups.csv").read_text() == SETUPS


def test_the_chart_shows_machines_set_ups_and_overdue_work(solve):
    result = json.loads(solve(ORDERS, *TWO_MACHINES, "--json", "--gantt", "plan.svg").out)
    chart = ElementTree.parse("plan.svg")
    setups = sum(row["setup_time"] > 0 for row in result["schedule"])
    for name, count in (("work", 4), ("set-ups", setups), ("overdue", result["late_jobs"])):
        assert len(chart.findall(f".//*[@id='{name}']//{{*}}path")) == count > 0
    assert {"machine", "1", "2", "set-up", *"ABCD"} <= set(chart.getroot().itertext())
