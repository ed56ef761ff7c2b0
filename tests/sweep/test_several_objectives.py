"""A list under problem.objective: fronts of rules, in our shops and in a user's problem."""

from pathlib import Path
from statistics import fmean

import numpy as np
import pytest

from gp.engine.pareto import hypervolume, is_unbeaten
from sweep import api
from sweep.cli import main
from tests.sweep.pages import Page, compile_tables, rows
from tests.sweep.support import SMALL_GP, UNTRACKED, mlflow_client, mlflow_runs, run, table

FEW = ["problem.replications=2", "problem.validation_replications=2", "problem.test_replications=2"]
QUICK = [*FEW, "optimum.time_limit=0"]
STREAM = ["problem.n=120", "problem.warm_up=30"]
SHOPS = {
    "full_grid": ["problem.n=10", "problem.T=0.6", "problem.R=0.4"],
    "parallel": ["problem.n=10", "problem.machines=2"],
    "job_shop": ["problem.n=5", "problem.machines=4"],
    "flexible_shop": ["problem.n=5", "problem.machines=4"],
    "dynamic_shop": STREAM,
    "dynamic_flexible_shop": STREAM,
}
TWO_COSTS = """
import numpy as np

class Queue:
    terminals = ["p", "d"]
    objectives = ["waiting", "lateness"]
    baselines = {"spt": "p", "edd": "d"}

    def instance(self, rng):
        return np.column_stack([rng.integers(1, 30, 10), rng.integers(20, 150, 10)]) * 1.0

    def simulate(self, jobs, rule):
        now = waiting = lateness = 0
        while len(jobs):
            p, d = jobs[chosen := rule.choose(jobs)]
            jobs, now = np.delete(jobs, chosen, 0), now + p
            waiting, lateness = waiting + now, max(lateness, now - d)
        return waiting, lateness
"""


def points(rows, objectives):
    return np.array([[float(row[f"mean_{name}"]) for name in objectives] for row in rows])


@pytest.mark.parametrize("problem", SHOPS)
def test_each_value_on_a_front_is_what_its_rule_gives_under_that_objective_alone(problem):
    objectives, shop = (
        ["tardiness", "max_tardiness"],
        [f"problem={problem}", *SHOPS[problem], *QUICK],
    )
    listed = f"problem.objective=[{','.join(objectives)}]"
    assert run("method=dynamic", *shop, *SMALL_GP, "runs=1", listed) == 0
    front = [row for row in table("trade_offs") if row["split"] == "validation"]
    assert is_unbeaten(points(front, objectives)).all()
    last = [row for row in table("trade_offs") if row["split"] == "test"][-1]
    assert api.load_rule(Path("out", last["program_file"])).text == last["program"]
    # A rule of one machine runs only there, and the other objective needs identical machines.
    for objective in objectives[: 1 if problem == "full_grid" else 2]:
        alone = [f"problem.objective={objective}", f"rule=out/{last['program_file']}"]
        assert run("method=rule", *shop, *alone, out="alone") == 0
        value = float(table("summary", "alone")[0]["value"])
        assert float(last[f"mean_{objective}"]) == pytest.approx(value)


def test_a_users_problem_gets_fronts_with_their_hypervolume_in_the_report_and_in_mlflow(capsys):
    Path("two.py").write_text(TWO_COSTS)
    objectives = ["lateness", "waiting"]
    words = ["problem._target_=two.Queue", "+problem.objective=[lateness,waiting]", "runs=2"]
    words += ["gp.population_size=30", "gp.generations=8", "report=true", "tracking=mlflow"]
    assert run("-m", "method=dynamic,rule", "rule=p", *words) == 0
    printed = capsys.readouterr()
    assert "rule pursues lateness alone" in printed.err and "NSGA-II" in printed.err
    assert "hypervolume" in printed.out

    tested = [row for row in table("trade_offs") if row["split"] == "test"]
    assert run("method=rule", "rule=d", *words[:2], out="edd") == 0
    hand_made = points([tested[-1], *table("trade_offs", "edd")], objectives)
    reference, volumes = 1.1 * hand_made.max(axis=0), []
    for number in "12":
        front = [row for row in tested if (row["method"], row["run"]) == ("dynamic", number)]
        volumes.append(hypervolume(points(front, objectives), reference) / reference.prod())
        assert len(front) > 3 and float(front[0]["hypervolume"]) == pytest.approx(volumes[-1])
        assert volumes[-1] > hypervolume(hand_made, reference) / reference.prod()
    assert float(rows("hypervolume")["dynamic"]["hypervolume"]) == pytest.approx(fmean(volumes))
    assert {"lateness", "waiting", "SPT"} <= Page().chart_texts
    compile_tables()

    (cell,) = (each for each in mlflow_runs() if each.info.run_name == "dynamic")
    assert cell.data.metrics["test_hypervolume"] == pytest.approx(fmean(volumes))
    assert len(mlflow_client().get_metric_history(cell.info.run_id, "front_waiting")) > 3
    assert len(api.load("out").trade_offs) == len(table("trade_offs"))


def test_the_objective_that_needs_due_dates_leads_and_a_list_of_one_is_that_objective(capsys):
    shop = ["method=spt", "problem=job_shop", *SHOPS["job_shop"], *QUICK]
    assert run(*shop, "problem.objective=[makespan,tardiness]") == 0
    assert "spt pursues tardiness alone" in capsys.readouterr().err
    assert run(*shop, "problem.objective=[tardiness]", out="one") == 0
    assert table("results") == table("results", "one")
    assert not Path("one/trade_offs.csv").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["run", "problem.objective=[]"], "empty list"),
        (["run", "problem.objective=[flowtime,speed]"], "'speed' is not among"),
        (["run", "problem.objective=[flowtime,flowtime]"], "twice"),
        (["run", "problem.objective=[flowtime,tardiness]", "problem.convention=mtgp"], "use ours"),
        (["tune", "problem.objective=[flowtime,tardiness]", *STREAM], "not a list"),
    ],
)
def test_a_list_that_cannot_be_used_is_refused(words, message, capsys):
    assert main([*words, "method=dynamic", "problem=dynamic_flexible_shop", *UNTRACKED]) == 2
    assert message in capsys.readouterr().err
