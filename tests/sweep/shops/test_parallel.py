import json
from pathlib import Path

import pytest

from gp.problems import problem_in
from gp.programs.shipped import evolved_rule
from gp.programs.storage import shipped_files
from solvers.core.errors import InputError
from solvers.parallel.generator import ShopFactors, generate
from solvers.parallel.instance import ParallelInstance
from solvers.parallel.rules import RULES
from solvers.single.generator import Point
from sweep.cli import main
from sweep.config.request import Request
from sweep.methods.catalogue import make_method
from sweep.planning.plan import make_plan
from tests.checker import check_parallel
from tests.solvers.parallel.support import awkward
from tests.sweep.support import SMALL_GP, UNTRACKED, run, table

SMALL = ["problem=parallel", "problem.n=9", "problem.T=0.6", "problem.R=0.5", "problem.machines=2"]
BUSY = ShopFactors(3, release_spread=0.5, setup_severity=0.5, families=6)
SHIPPED = {
    "evolved_setups": {"floor": ShopFactors(setup_severity=0.5), "recipe": "lee"},
    "evolved_parallel": {"floor": ShopFactors(3)},
    "evolved_mixed": {"floor": BUSY},
    "evolved_flowtime": {"floor": BUSY, "objective": "flowtime"},
    "evolved_makespan": {"floor": BUSY, "objective": "makespan"},
}


def solved(name, jobs, **settings):
    return make_method("parallel", name, settings).solve(jobs, 0)


@pytest.mark.parametrize("name", SHIPPED)
def test_a_shipped_rule_beats_every_hand_made_one(name):
    instances = [generate(Point(45, 0.6, 0.6), seed, **SHIPPED[name]) for seed in range(25)]
    totals = {m: sum(solved(m, jobs).value for jobs in instances) for m in (*RULES, "evolved")}
    assert min(totals, key=totals.get) == "evolved"


@pytest.mark.parametrize("name", SHIPPED)
def test_a_shipped_rule_comes_from_a_run_of_its_experiment(name):
    about = json.loads(shipped_files()[name].read_text())["about"]
    (cell,) = make_plan(Request.of([f"experiment={name}"])).cells
    assert next(iter(cell.runs())).task.seed == about["seed"]
    rule = evolved_rule(generate(Point(45, 0.6, 0.6), 0, **SHIPPED[name]), "v2")
    instances = cell.splits.validation
    fitness = cell.method.fitness(rule.values(instances), instances, rule.size)
    assert fitness == pytest.approx(about["fitness"]["validation"])


@pytest.mark.parametrize("settings", [{}, {"time_limit": 0}, {"lookahead": 2}])
def test_evolved_plans_awkward_lists(settings):
    for seed in range(60):
        jobs = awkward(seed, 12, ["tardiness", "makespan", "flowtime"][seed % 3])
        check_parallel(jobs, solved("evolved", jobs, **settings))


def test_a_sweep_measures_against_proved_optima_and_explains_its_rule(capsys):
    assert run("-m", "method=atcsr,exact,dynamic", *SMALL, *SMALL_GP, "runs=1", "report=true") == 0
    gaps = {row["method"]: float(row["total_gap"]) for row in table("summary")}
    assert gaps["exact"] == 0 < min(gaps["atcsr"], gaps["dynamic"])
    assert "parallel: " in Path("out/report.html").read_text(encoding="utf-8")
    capsys.readouterr()
    assert main(["explain", "out", "--as", "python"]) == 0
    space = {}
    exec(capsys.readouterr().out, space)
    assert sorted(space["sequence"]([3, 1, 2], [2, 2, 2], machines=2)) == [0, 1, 2]


def test_gp_can_be_tuned_here():
    study = "tune.trials=2", "tune.seeds=2", "tune.final_seeds=2", "tune.budget=600"
    assert main(["tune", "method=dynamic", *SMALL, *study, *UNTRACKED, "out=out"]) == 0
    assert "cut_off" in Path("out/best.yaml").read_text()


def test_a_users_method_sees_the_shop():
    Path("mine.py").write_text(
        "def by_release(jobs, rng):\n"
        "    order = (jobs.r + jobs.setups[-1, jobs.family]).argsort()\n"
        "    return [order[m :: jobs.machines] for m in range(jobs.machines)]\n"
    )
    assert run("method=custom", "method._target_=mine.by_release", *SMALL) == 0
    assert float(table("summary")[0]["total_gap"]) > 0


def test_an_answer_is_one_order_or_one_for_each_machine():
    jobs = ParallelInstance.of([3, 2, 4], machines=2, objective="makespan")
    assert problem_in("parallel").solution(jobs, [0, 1, 2]).value == 6
    assert problem_in("parallel").solution(jobs, [[2], [0, 1]]).value == 5
    assert problem_in("parallel").solution(jobs, [[], [0, 1, 2]]).value == 9
    with pytest.raises(InputError, match="3 lists of jobs, but machines is 2"):
        problem_in("parallel").solution(jobs, [[0], [1], [2]])
    with pytest.raises(InputError, match="job 1 comes 2 times"):
        problem_in("parallel").solution(jobs, [[0, 1], [1]])
