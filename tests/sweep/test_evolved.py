import json

import pytest

import gp.programs.shipped
from gp.programs.program import Program
from gp.programs.shipped import evolved_rule, evolved_solution
from gp.programs.storage import shipped_files
from solvers.core.clock import deadline_after
from solvers.single.generator import Point, generate
from solvers.single.rules.dispatch import dispatch_order
from sweep.config.request import Request
from sweep.planning.plan import make_plan
from sweep.schedules.solving import Solver
from tests.gp.support import score


def totals(method, weighted):
    solve = Solver(method)
    instances = [
        generate(Point(60, T, R), seed=31, weighted=weighted)
        for T in (0.4, 0.6, 0.8)
        for R in (0.2, 0.4, 0.6, 0.8)
    ]
    return sum(solve(jobs).value for jobs in instances)


@pytest.mark.parametrize(("weighted", "rival"), [(False, "mddc"), (True, "wmdd")])
def test_the_shipped_rule_beats_the_best_published_one(weighted, rival):
    assert totals("evolved", weighted) < totals(rival, weighted)


def test_a_pass_that_is_cut_short_gives_way_to_wmdd(monkeypatch):
    jobs = generate(Point(3000, 0.6, 0.6), seed=31, weighted=True)
    whole_pass = Program.solve
    monkeypatch.setattr(Program, "solve", lambda rule, jobs, *_: whole_pass(rule, jobs, 0.0))
    monkeypatch.setattr(gp.programs.shipped, "seconds_left", lambda _: 0.0)
    sequence = evolved_solution(jobs, deadline_after(3600)).sequence
    assert sequence.tolist() == dispatch_order(jobs, "wmdd").tolist()


@pytest.mark.parametrize("weighted", [False, True])
def test_the_shipped_rule_comes_from_a_run_of_its_experiment(weighted):
    file = shipped_files()["evolved" + "_weighted" * weighted + "_v1"]
    about = json.loads(file.read_text())["about"]
    (cell,) = make_plan(Request.of([f"experiment={file.stem}"])).cells
    assert list(cell.runs())[about["run"] - 1].task.seed == about["seed"]
    fitness = score(
        evolved_rule(cell.splits.train[0], "v1"), cell.splits.train, cell.method.parameters
    )
    assert fitness == pytest.approx(about["fitness"]["train"])
