import json
from pathlib import Path

import pytest

from gp.programs.program import Program
from gp.programs.shipped import evolved_rule, evolved_solution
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


@pytest.mark.parametrize("name", [name for name in shipped_files() if "discovered" in name])
def test_a_discovered_rule_comes_from_its_experiment_which_is_given_no_formula(name):
    about = json.loads(shipped_files()[name].read_text())["about"]
    (cell,) = make_plan(Request.of([f"experiment={name}"])).cells
    assert cell.method.name == "discover" and not cell.config["discover"]["initial_programs"]
    assert [run.task.seed for run in cell.runs()] == [about["seed"]]
    rule, instances = load_program(name), cell.splits.validation
    fitness = cell.method.fitness(rule.values(instances), instances, rule.size)
    assert fitness == pytest.approx(about["fitness"]["validation"])
    if not instances[0].objective.needs_due_dates:
        assert {*rule.nodes}.isdisjoint(rule.problem.about_due_dates.split())


@pytest.mark.parametrize(
    ("problem", "names"),
    [
        ("problem.n=30 problem.times=lognormal", "discovered_single evolved evolved_v1"),
        ("problem.n=60", "discovered_single_even evolved evolved_v1"),
        ("problem.weighted=true", "discovered_weighted evolved_weighted evolved_weighted_v1"),
        ("problem=setups problem.n=20", "discovered_setups evolved_setups evolved_setups"),
        ("problem=setups problem.n=220", "discovered_mixed evolved_setups evolved_setups"),
        ("problem=job_shop", "discovered_shop_makespan" + " evolved_shop_makespan" * 2),
    ],
)
def test_rules_go_by_their_names_and_a_config_keeps_its_edition(problem, names):
    def values(*words):
        (cell,) = make_plan(Request.of([*words, *problem.split()])).cells
        return [cell.method.solve(jobs, 0).value for jobs in cell.splits.test]

    editions = [values("method=evolved", f"evolved={each}") for each in ("v3", "v2", "v1")]
    assert editions == [
        values("method=rule", f"rule={shipped_files()[it]}") for it in names.split()
    ]
    assert editions[0] == values("method=evolved") == values("method=rule", "rule=evolved")
    assert editions[0] != editions[1]


@pytest.mark.parametrize("method", ["method: evolved", "method: rule\nrule: evolved"])
@pytest.mark.parametrize("problem", ["grid", "setups", "job_shop"])
def test_a_file_of_version_2_keeps_the_rules_that_it_had(method, problem):
    Path("old.yaml").write_text(f"format: tardy-sweep config\nversion: 2\n{method}")
    (cell,) = make_plan(Request.of(["old.yaml", f"problem={problem}"])).cells
    for jobs in cell.splits.test[:3]:
        assert cell.method.solve(jobs, 0).value == evolved_rule(jobs, "v2").solve(jobs).value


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
