import json

import pytest

from gp.programs.program import Program
from gp.programs.shipped import evolved_solution
from gp.programs.storage import load_program, shipped_files
from solvers.core.clock import deadline_after
from solvers.core.errors import InputError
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
    sequence = evolved_solution(jobs, deadline_after(3600)).sequence
    assert sequence.tolist() == dispatch_order(jobs, "wmdd").tolist()


@pytest.mark.parametrize(
    "name", ["evolved", "evolved_weighted", "evolved_v1", "evolved_weighted_v1"]
)
def test_a_shipped_rule_comes_from_a_run_of_its_experiment(name):
    about = json.loads(shipped_files()[name].read_text())["about"]
    (cell,) = make_plan(
        Request.of([f"experiment={name}", "problem.validation_replications=1"])
    ).cells
    assert list(cell.runs())[about["run"] - 1].task.seed == about["seed"]
    fitness = score(load_program(name), cell.splits.train, cell.method.parameters)
    assert fitness == pytest.approx(about["fitness"]["train"])


@pytest.mark.parametrize("name", ["evolved", "evolved_weighted"])
def test_rules_go_by_their_names_and_a_config_keeps_its_edition(name):
    problem = ["problem.n=30", "problem.times=lognormal", f"problem.weighted={name != 'evolved'}"]

    def values(*words):
        (cell,) = make_plan(Request.of([*words, *problem])).cells
        return [cell.method.solve(jobs, 0).value for jobs in cell.splits.test]

    newest, earlier = values("method=evolved"), values("method=evolved", "evolved=v1")
    assert newest == values("method=rule", "rule=evolved") == values("method=rule", f"rule={name}")
    assert earlier == values("method=rule", f"rule={name}_v1")
    assert newest != earlier


def test_a_family_that_is_held_out_is_only_tested_on():
    words = ["method=dynamic", "problem.n=5", "problem.times=[uniform,batches]"]
    (cell,) = make_plan(Request.of([*words, "problem.held_out=batches"])).cells
    times = {split: {it.family.split()[0] for it in each} for split, each in cell.splits.items()}
    assert times == {
        "train": {"uniform"},
        "validation": {"uniform"},
        "test": {"uniform", "batches"},
    }
    for fault, cause in ("held_out=weekly", "is not among"), ("due_dates=daily", "choose from"):
        with pytest.raises(InputError, match=cause):
            make_plan(Request.of([*words, f"problem.{fault}"]))
