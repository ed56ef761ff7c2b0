import csv
import json
import os
import shlex
import signal
import subprocess
import sys
import threading
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

from solvers.jobshop.dispatching.rules import fitting_rules
from sweep import api
from sweep.cli import main
from sweep.cli.template import FLAGS as TEMPLATE_FLAGS
from tests.sweep.schedules.real_shop import FLAGS, RealShop

LIST = "job,p,d\nA,4,4\nB,3,5\nC,2,6\n"


@pytest.fixture
def plan(tmp_path, monkeypatch, capsys):
    """Run the command in a folder of its own, with these files. Returns its JSON, or its error."""
    monkeypatch.chdir(tmp_path)

    def plan(*arguments, status=0, **files):
        for stem, text in files.items():
            Path(f"{stem}.csv").write_text(text)
        capsys.readouterr()
        assert main(["solve", *arguments, "--json"]) == status
        out, err = capsys.readouterr()
        return json.loads(out) if out else err

    return plan


def places(result):
    return {(it["job"], it.get("step")): (it["machine"], it["start"]) for it in result["schedule"]}


@pytest.mark.parametrize("seed", range(6))
def test_a_shop_with_every_feature_passes_the_checker(plan, tmp_path, seed):
    shop = RealShop(seed, jobs=6, steps=3, machines=6)
    shop.write(tmp_path)
    shop.check(plan("jobs.csv", *FLAGS, "--time-limit", "0.3"))


def test_2000_operations_are_planned_better_than_by_any_hand_made_rule(plan, tmp_path):
    shop = RealShop(0, jobs=250, steps=8, machines=30)
    shop.write(tmp_path)
    shop.check(result := plan("jobs.csv", *FLAGS))
    [jobs] = api.read(
        "jobs.csv",
        start=FLAGS[1],
        unit="hours",
        resources="machines.csv",
        downtime="down.csv",
        setups="setups.csv",
    )
    rules = fitting_rules(jobs._list.instance)
    assert len(rules) > 10
    assert result["value"] < min(api.solve(jobs, rule).value for rule in rules)


@pytest.mark.parametrize("saved", ["plan.csv", "plan.xlsx", "plan.json"])
@pytest.mark.parametrize("seed", range(2))
def test_planning_again_holds_what_has_begun(plan, tmp_path, saved, seed):
    shop = RealShop(seed, jobs=8, steps=3, machines=6)
    shop.write(tmp_path)
    output = [] if saved == "plan.json" else ["--output", saved]
    before = plan("jobs.csv", *FLAGS, "--method", "spt", *output)
    Path("plan.json").write_text(json.dumps(before))
    shop._add_job(8, 3)
    shop.write(tmp_path)
    after = plan("jobs.csv", *FLAGS, "--previous", saved, "--freeze", "14", "--time-limit", "0.3")
    shop.check(after)
    begun = {key: place for key, place in places(before).items() if place[1] < 14}
    assert len(begun) > 3 and begun.items() <= places(after).items()
    for row in after["schedule"]:
        is_held = row["fixed_start"] is not None
        assert is_held or min(row["start"], row["setup_start"] or 14) >= 14


def test_an_earlier_plan_is_never_made_worse(plan, tmp_path):
    RealShop(1, jobs=20, steps=4, machines=6).write(tmp_path)
    before = plan("jobs.csv", *FLAGS, "--time-limit", "1", "--output", "plan.csv")
    assert before["value"] < plan("jobs.csv", *FLAGS, "--time-limit", "1e-6")["value"]
    Path("plan.csv").write_text(Path("plan.csv").read_text().replace("job,step", "Job,STEP", 1))
    after = plan("jobs.csv", *FLAGS, "--time-limit", "1e-6", "--previous", "plan.csv")
    assert after["value"] == before["value"]


def test_a_later_start_is_the_time_to_plan_from(plan):
    jobs = "job,p (h),d\nA,4,2026-03-02 12:00\nB,3,2026-03-02 16:00\n"
    plan("jobs.csv", "--start", "2026-03-02 08:00", "--output", "plan.xlsx", jobs=jobs)
    again = ["jobs.csv", "--previous", "plan.xlsx", "--start", "2026-03-02 09:00"]
    result = plan(*again, jobs=jobs + "rush,1,2026-03-02 10:00\n")
    starts = {it["job"]: it["start_date"][11:16] for it in result["schedule"]}
    assert starts == {"A": "08:00", "rush": "12:00", "B": "13:00"}
    assert "counts from the start" in plan(*again, "--unit", "hours", jobs=LIST, status=2)
    assert "has none of the operations" in plan(
        *again, jobs=jobs.replace("A", "X").replace("B", "Y"), status=2
    )
    assert "--freeze goes with --previous" in plan("jobs.csv", "--freeze", "3", status=2)


def test_a_list_of_jobs_takes_machines_and_downtime(plan):
    result = plan(
        "jobs.csv", "--downtime", "down.csv", jobs=LIST, down="machine,start,finish\npress,2,5"
    )
    assert result["value"] == 11
    assert result["downtime"] == [{"machine": "press", "start": 2, "finish": 5}]
    result = plan("jobs.csv", "--resources", "m.csv", m="machine,speed\nold,50%\nnew,200%")
    assert (result["value"], "step" in result["schedule"][0]) == (0, False)
    two = "machine,start,finish\na,2,5\nb,1,2"
    assert "--resources" in plan("jobs.csv", "--downtime", "down.csv", down=two, status=2)


def test_own_set_ups_keep_their_meaning_beside_downtime_and_fixed_starts(plan):
    down = ["--downtime", "down.csv"]
    jobs = "job,p,d,setup,release_date\nA,2,9,3,5\n"
    [row] = plan("jobs.csv", *down, jobs=jobs, down="machine,start,finish\n1,3,4")["schedule"]
    assert (row["setup_start"], row["start"], row["finish"]) == (1, 5, 7)
    jobs = "job,step,machine,p,d,setup,fixed_start\nA,1,1,2,9,3,5\nA,2,2,1,9,1,"
    rows = plan("jobs.csv", *down, jobs=jobs)["schedule"]
    assert [(it["setup_start"], it["start"], it["finish"]) for it in rows] == [(1, 5, 7), (7, 8, 9)]


def test_a_fixed_start_that_cannot_be_kept_names_its_job(plan):
    jobs = "job,step,machine,p,d,fixed_start\ngear,10,m,5,9,\ngear,20,n,1,9,2"
    assert "step 20 of job 'gear' is fixed to start before" in plan("jobs.csv", jobs=jobs, status=2)


def test_an_operation_of_no_length_does_not_wait(plan):
    jobs = "job,step,machine,p,d\nA,1,m,9,9\nB,1,n,2,4\nB,2,m,0,4\nB,3,n,2,4"
    result = plan("jobs.csv", jobs=jobs)
    assert (result["value"], places(result)["B", "2"]) == (0, ("m", 2))


def test_the_template_is_planned_under_strict_and_every_output_shows_it(plan, capsys):
    assert main(["template"]) == 0
    assert main(["template"]) == 2
    flags = ["shop.xlsx", *shlex.split(TEMPLATE_FLAGS)]
    result = plan(*flags, "--output", "plan.xlsx", "--gantt", "plan.svg")
    assert result["optimal"] and not result["warnings"]
    assert {it["machine"] for it in result["downtime"]} == {"lathe", "mill", "saw2"}
    assert {"lag", "fixed_start"} <= result["schedule"][0].keys()
    book = openpyxl.load_workbook("plan.xlsx")
    assert "downtime" in book and {"lag", "fixed_start"} <= set(next(book["schedule"].values))
    assert {"frame/2", "down or closed"} <= set(ElementTree.parse("plan.svg").getroot().itertext())
    assert main(["solve", *flags]) == 0
    assert "mill is down from 2026-03-03 08:00 to 2026-03-03 09:00." in capsys.readouterr().out


def test_a_saved_workbook_is_read_back_as_it_was(plan):
    jobs = "job,p (min),d\nA_x0041_,30,2026-03-02 08:10\nB,20,2026-03-02 08:20\n"
    start = ["--start", "2026-03-02 08:00"]
    before = plan("jobs.csv", *start, "--output", "plan.xlsx", jobs=jobs)
    after = plan("plan.xlsx", *start)
    assert [after[it] for it in ("value", "unit", "warnings")] == [before["value"], "minutes", []]
    assert sorted(after["sequence"]) == ["A_x0041_", "B"]


def test_settings_are_saved_and_used_again(plan):
    Path("kept").mkdir()
    jobs = "Nr,Load,Ship,State\nA,4,4,open\nB,3,5,done\nC,2,3,open\n"
    flags = ["--columns", "name=Nr,p=Load,d=Ship", "--where", "State=open", "--strict"]
    flags += ["--downtime", "down.csv", "--time-limit", "inf", "--method", "spt"]
    files = {"jobs": jobs, "down": "machine,start,finish\n1,0,1"}
    first = plan("jobs.csv", *flags, "--save-settings", "kept/week.yaml", **files)
    for again in (["kept/week.yaml"], ["--settings", "kept/week.yaml"]):
        assert plan("jobs.csv", *again)["schedule"] == first["schedule"]
    assert plan("jobs.csv", "kept/week.yaml", "--rule", "evolved")["method"] == "evolved"
    assert plan("jobs.csv", "kept/week.yaml", "--where", "Nr=A")["sequence"] == ["A"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("colums: p=A", "colums is no setting"),
        ("unit: hours\nunit: days", "unit is given twice"),
        ("version: 2", "version 2 is unknown"),
        ("strict: perhaps", "true or false"),
        ("- unit", "settings are lines"),
        ("unit: [", "cannot be read as settings"),
        ("where: {a: b}", "takes text"),
    ],
)
def test_faulty_settings_are_refused(plan, text, cause):
    Path("s.yaml").write_text(text)
    assert cause in plan("jobs.csv", "s.yaml", jobs=LIST, status=2)


@pytest.mark.parametrize("method", ["auto", "cpsat"])
def test_ctrl_c_gives_the_best_plan_so_far(tmp_path, monkeypatch, capsys, method):
    pytest.importorskip("ortools")
    monkeypatch.chdir(tmp_path)
    shop = RealShop(2, jobs=40, steps=5, machines=6)
    shop.write(tmp_path)
    command = ["solve", "jobs.csv", *FLAGS, "--json", "--method", method, "--output", "plan.csv"]
    assert main([*command, "--time-limit", "0.1"]) == 0
    capsys.readouterr()
    threading.Timer(2, os.kill, (os.getpid(), signal.SIGINT)).start()
    assert main([*command, "jobs.csv", "--time-limit", "600"]) == 130
    out, err = capsys.readouterr()
    shop.check(result := json.loads(out))
    assert result["seconds"] < 300 and "Ctrl-C ended the search early, and 1 list got no" in err
    assert len([*csv.reader(Path("plan.csv").read_text().splitlines())]) == 201


def test_methods_that_the_manual_names_are_there(plan):
    jobs = "job,p,d,w\nA,4,1,1\nB,6,1,3\nC,1,1,0\n"
    assert plan("jobs.csv", "--method", "wspt", jobs=jobs)["sequence"] == ["B", "A", "C"]
    pytest.importorskip("ortools")
    result = plan("jobs.csv", "--method", "cpsat", jobs="job,step,machine,p,d\nA,1,m,2,1")
    assert (result["method"], result["optimal"]) == ("cpsat", True)
    assert "1 job, 1 operation and 1 machine." in " ".join(result["notes"])


def test_a_full_cache_disk_is_passed_over(tmp_path):
    script = """if True:
        import os, shutil
        usage = shutil.disk_usage
        full = os.environ["TARDY_CACHE_DIR"]
        shutil.disk_usage = lambda at: usage(at)._replace(free=0) if str(at) == full else usage(at)
        from solvers.core.compiled import cache_root
        assert not cache_root().is_relative_to(full) and cache_root().is_dir()
    """
    folders = {"TARDY_CACHE_DIR": str(tmp_path / "full"), "XDG_CACHE_HOME": str(tmp_path / "own")}
    subprocess.run([sys.executable, "-c", script], env=os.environ | folders, check=True)
