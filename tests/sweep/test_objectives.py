"""Every objective in every shop, as a user meets it; and the next one, as one class."""

import json
from pathlib import Path

import openpyxl
import pytest

from gp.engine.parameters import Parameters
from gp.programs.evolving import check
from solvers.core.objective import OBJECTIVES, Objective, Since
from solvers.jobshop.dynamic import Scenario, replicate
from sweep import api
from sweep.cli import main
from tests.checker import FORMULAS, objective_value
from tests.sweep.config.support import config
from tests.sweep.support import SMALL_GP, mlflow_runs, run, table

FURTHER = ["tardy_jobs", "max_tardiness", "max_flowtime"]
PROBLEMS = {
    "one machine": "problem=setvar1 problem.n=10 problem.T=0.6 problem.R=0.4 problem.weighted=true",
    "identical machines": "problem=parallel problem.n=24 problem.T=0.6 problem.R=0.25 "
    "problem.machines=2 problem.release_spread=0.3 problem.setup_severity=0.5",
    "job shop": "problem=job_shop problem.n=6 problem.machines=4 problem.weighted=true",
    "stream": "problem=dynamic_shop problem.machines=4 problem.warm_up=20 problem.n=200 "
    "problem.due_factor=2 problem.validation_replications=1",
}
JOBS = "job,hours,d,w\nA,4.5,5,1\nB,3,6,2.5\nC,2,7,1\nD,6,9,1.5\n"


@pytest.fixture
def squared_tardiness(monkeypatch):
    class SquaredTardiness(Objective):
        """Σ w_j max(0, C_j − d_j)²."""

        name = "squared_tardiness"
        label = "squared tardiness"
        since = Since.DUE_DATE
        power = 2

    name = SquaredTardiness.name
    monkeypatch.setitem(FORMULAS, name, lambda jobs: sum(job.w * job.late**2 for job in jobs))
    yield name
    del OBJECTIVES[name]


def check_sweep(shop, objective):
    """A rule, its look-ahead, GP and `auto` all run, and none is below the reference."""
    methods = "spt,dynamic" if shop == "stream" else "spt,dynamic,auto"
    words = [*PROBLEMS[shop].split(), f"problem.objective={objective}", "problem.replications=2"]
    words += ["runs=1", "optimum.rounds=20"]
    assert run("method=spt", "lookahead=2", *words, out="ahead") == 0
    assert run("-m", f"method={methods}", *words, *SMALL_GP, "time_limit=0.3") == 0
    rows = [row for row in table("results") if row["split"] == "test"]
    assert {(row["objective"], row["total_tardiness"]) for row in rows} == {(objective, "")}
    totals = {}
    for row in rows:
        assert float(row["value"]) >= float(row["optimum"])
        totals[row["cell"]] = totals.get(row["cell"], 0) + float(row["value"])
    assert len(totals) == len(methods.split(",")) and min(totals.values()) > 0
    if (shop, objective) == ("one machine", "max_flowtime"):  # the last job ends with all the work
        assert len(set(totals.values())) == 1
    elif shop != "stream":
        assert min(totals.values()) == totals["auto"] < totals["spt"]
        ahead = sum(float(row["value"]) for row in table("results", "ahead"))
        assert totals["auto"] <= ahead <= totals["spt"]


@pytest.mark.parametrize("objective", FURTHER)
@pytest.mark.parametrize("shop", PROBLEMS)
def test_each_shop_takes_each_objective(shop, objective):
    check_sweep(shop, objective)


@pytest.mark.parametrize("shop", PROBLEMS)
def test_a_new_objective_is_one_class_in_sweeps(shop, squared_tardiness):
    check_sweep(shop, squared_tardiness)


@pytest.mark.parametrize("machines", [1, 2, ["saw", "lathe", "saw", "saw"]])
def test_a_new_objective_is_one_class_in_a_plan(machines, squared_tardiness):
    due, weight = dict(zip("ABCD", [1, 2, 3.5, 4], strict=True)), dict.fromkeys("ABCD", 1.5)
    jobs = api.Jobs(
        [4.5, 3, 2, 6],
        due.values(),
        weight.values(),
        names="ABCD",
        machines=machines,
        objective=squared_tardiness,
    )
    result = api.solve(jobs, time_limit=0.5)
    finish = {job.name: job.finish for job in result.jobs}
    assert result.value == objective_value(squared_tardiness, finish, due=due, weight=weight)
    assert result.value <= api.solve(jobs, method="edd").value


@pytest.mark.parametrize("objective", ["flowtime", "max_flowtime"])
def test_gp_sees_the_time_in_the_shop_where_the_longest_stay_counts(objective):
    parameters = Parameters(**config("method=dynamic problem=dynamic_shop")["gp"])
    stream = replicate(Scenario(objective=objective), 0)
    terminals = check("dynamic", parameters, [stream]).alphabet.terminals
    assert ("TIS" in terminals) == (objective == "max_flowtime")


def test_one_machine_has_the_same_jobs_under_any_objective():
    objectives = "problem.objective=tardiness,max_tardiness"
    assert run("-m", "method=edd", "problem=table1", objectives) == 0
    total, greatest = table("results")
    assert total["instance"] == greatest["instance"]
    assert greatest["value"] == greatest["optimum"]
    assert 0 < float(greatest["value"]) < float(total["value"])


def test_files_the_report_and_mlflow_name_the_objective():
    Path("jobs.csv").write_text(JOBS)
    words = ["problem=files", "problem.path=jobs.csv", "problem.objective=tardy_jobs"]
    assert run("-m", "method=edd,exact", *words, "report=true", "tracking=mlflow") == 0
    assert [float(row["value"]) for row in table("results")] == [5, 2]
    assert "mean number of tardy jobs" in Path("out/report.html").read_text(encoding="utf-8")
    assert "tardy_jobs" in {each.data.params.get("problem.objective") for each in mlflow_runs()}


@pytest.mark.parametrize(
    ("objective", "value", "summary"),
    [
        ("tardy_jobs", 2, "Weighted number of tardy jobs 2, proved optimal"),
        ("max_tardiness", 6.5, "Maximum tardiness 6.5 hours, proved optimal"),
        ("max_flowtime", 15.5, "Maximum flow time 15.5 hours, proved optimal"),
    ],
)
def test_a_plan_says_its_objective_in_its_own_unit(objective, value, summary, capsys):
    Path("jobs.csv").write_text(JOBS)
    command = ["solve", "jobs.csv", "--objective", objective]
    assert main([*command, "--output", "plan.xlsx"]) == 0
    assert summary in capsys.readouterr().out
    sheet = dict(zip(*openpyxl.load_workbook("plan.xlsx")["summary"].values, strict=True))
    assert main([*command, "--json"]) == 0
    for result in sheet, json.loads(capsys.readouterr().out):
        assert (result["objective"], result["value"], result["bound"]) == (objective, value, value)


def test_a_count_of_tardy_jobs_is_not_proved_with_rounded_times():
    # Rounded, the first job seems to be on time, and is worth making the second late.
    jobs = api.Jobs(["1.00000000000000000001", 1], [1, 1], [2, 1], objective="tardy_jobs")
    result = api.solve(jobs)
    assert result.value == 3 and not result.optimal and result.bound is None


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("method=gpc problem=setvar1", "gpc cannot take the objective tardy_jobs"),
        ("method=dynasearch problem=table1", "dynasearch cannot take the objective tardy_jobs"),
        ("method=rule rule=p+d problem=table1", "which cannot take the objective tardy_jobs"),
        ("method=moore problem=table1 problem.objective=tardiness", "with the objective tardiness"),
        ("method=ils problem=parallel", "ils cannot take the objective tardy_jobs"),
        ("method=exact problem=parallel", "up to 20 jobs, not 50; use the method auto"),
        ("method=evolved problem=grid", "evolved has no rule for the objective tardy_jobs"),
        ("method=evolved problem=job_shop", "evolved has no rule for the objective tardy_jobs"),
        ("method=rule rule=evolved problem=dynamic_shop", "evolved has no rule for the objective"),
        ("method=moore problem=parallel problem.objective=flowtime", "moore cannot take the"),
        ("method=spt problem=dynamic_shop problem.objective=makespan", "should be one of weighted"),
        ("method=spt problem=grid problem.objective=late", "should be one of tardiness, makespan"),
    ],
)
def test_what_cannot_take_an_objective_says_so_before_any_work(words, message, capsys):
    objective = [] if "objective" in words else ["problem.objective=tardy_jobs"]
    assert run(*words.split(), *objective) == 2
    assert message in capsys.readouterr().err and not Path("out").exists()


@pytest.mark.parametrize("objective", ["tardy_jobs", "max_tardiness"])
def test_an_objective_with_due_dates_needs_them(objective):
    with pytest.raises(api.InputError, match=f"{objective} needs due dates"):
        api.Jobs([1, 2], objective=objective)
