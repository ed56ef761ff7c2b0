import json
import math
from pathlib import Path

import pytest

from gp.explain.python import to_python
from gp.problems import problem_of
from gp.programs.evolving import fitness_of
from gp.programs.parser import parse
from gp.programs.shipped import evolved_rule
from gp.programs.storage import load_program, shipped_files
from solvers.jobshop.dispatching.rules import dispatch
from solvers.jobshop.dynamic import Scenario, replicate
from solvers.jobshop.generator import Size, generate
from sweep.cli import main
from sweep.config.request import Request
from sweep.methods.catalogue import make_method
from sweep.planning.plan import make_plan
from tests.solvers.jobshop.support import assert_online, awkward_shops
from tests.sweep.support import SMALL_GP, UNTRACKED, run, table

STREAMS = [
    "problem=dynamic_shop",
    *("problem.machines=4", "problem.warm_up=20", "problem.n=100", "problem.due_factor=2"),
    *(f"problem.{split}replications=3" for split in ("", "validation_", "test_")),
]
SHOPS = ["problem=job_shop", "problem.n=6", "problem.machines=4", *STREAMS[5:]]
SHIPPED = [name for name in shipped_files() if name.startswith(("evolved_shop", "evolved_stream"))]
MINE = """
def by_weight(jobs, rng):
    return lambda queue: queue.PT / queue.W

def job_by_job(jobs, rng):
    return range(len(jobs.p))

def broken(jobs, rng):
    return lambda queue: queue.slack

def one_score(jobs, rng):
    return lambda queue: 1.0
"""
PLUGIN = """
from sweep import api

@api.terminal
def dearness(PT, W):
    return PT / W
"""


def values(cell):
    return [float(row["value"]) for row in table("results") if row["cell"] == cell]


def beats_the_baselines(instances):
    ours = sum(evolved_rule(each).solve(each).value for each in instances)
    rules = problem_of(instances[0]).baselines(instances[0])
    return ours < min(sum(dispatch(each, rule).value for each in instances) for rule in rules)


@pytest.mark.parametrize(
    "objective", ["weighted_tardiness", "tardiness", "weighted_flowtime", "flowtime"]
)
def test_the_shipped_rules_win_in_streams_unlike_their_training(objective):
    shop = Scenario(6, 0.9, 3.0, warm_up=300, n=2000, objective=objective)
    assert beats_the_baselines([replicate(shop, 31, "test", k) for k in range(3)])


@pytest.mark.parametrize("spread", [0.0, 1.1])
@pytest.mark.parametrize("objective", ["makespan", "tardiness", "flowtime"])
def test_the_shipped_rules_win_on_lists_unlike_their_training(objective, spread):
    options = {"objective": objective, "weighted": True, "release_spread": spread}
    assert beats_the_baselines([generate(Size(25, 7), 31, "test", k, **options) for k in range(20)])


@pytest.mark.parametrize("lookahead", [1, 3])
def test_no_decision_of_evolved_changes_when_later_jobs_are_removed(lookahead):
    method = make_method("jobshop", "evolved", {"lookahead": lookahead})
    shops = awkward_shops(
        60, most_jobs=20, spreads=[2, 30], objectives=["tardiness", "makespan", "flowtime"]
    )
    assert sum(assert_online(shop, lambda jobs: method.solve(jobs, 0)) for shop in shops) > 200


@pytest.mark.parametrize("name", SHIPPED)
def test_a_shipped_rule_comes_from_a_run_of_its_experiment(name):
    file = shipped_files()[name]
    about = json.loads(file.read_text())["about"]
    (cell,) = make_plan(Request.of([f"experiment={name}"])).cells
    assert list(cell.runs())[about["run"] - 1].task.seed == about["seed"]
    due_dates = {"rDD", "SL", "SPARE", "EASE"}.intersection(load_program(str(file)).nodes)
    assert bool(due_dates) == name.endswith("tardiness")
    held_out, method = cell.splits.validation, cell.method
    found = load_program(str(file)).values(held_out)
    fitness = fitness_of(method.evolves, found, held_out, method.parameters)
    assert fitness == pytest.approx(about["fitness"]["validation"])


def test_a_study_of_streams_has_a_report_and_a_rule_to_explain(capsys):
    assert run("-m", "method=dynamic,wspt", *STREAMS, *SMALL_GP, "report=true") == 0
    assert values("wspt") and "WCOVERT" in Path("out/report.html").read_text(encoding="utf-8")
    capsys.readouterr()
    assert main(["explain", "out", "--time-limit", "1"]) == 0
    assert "A job shop rule of" in capsys.readouterr().out


def test_an_unstable_rule_is_ranked_last_and_spoils_no_table():
    overloaded = "problem.machines=1", "problem.utilisation=0.98", "problem.n=20000"
    assert run("-m", "method=lpt,spt", *STREAMS[:1], *STREAMS[5:], *overloaded, "report=true") == 0
    assert max(values("lpt")) == math.inf
    assert Path("out/report.html").exists()


def test_static_shops_can_be_swept_over_the_kind_of_schedule():
    methods = "method=mwkr,dynamic,gpc", "active=false,true"
    assert run("-m", *methods, *SHOPS, *SMALL_GP, "runs=1", "optimum.rounds=2") == 0
    shop = generate(Size(6, 4), 0)
    for active in False, True:
        assert values(f"mwkr active={active}".lower())[0] == dispatch(shop, "mwkr", active).value
    kinds = {load_program(str(path)).kind for path in Path("out/programs").iterdir()}
    assert kinds == {"jobshop", "jobshop_active", "jobshop_policy"}


def test_tuning_in_a_dynamic_shop():
    study = "tune.trials=2", "tune.seeds=2", "tune.final_seeds=2", "tune.budget=600"
    small = "tune.space.population_size={low:10,high:20}", "gp.elitism=1"
    assert main(["tune", "method=dynamic", *STREAMS, *study, *small, *UNTRACKED, "out=out"]) == 0
    assert len(table("trials")) == 2 and Path("out/best.yaml").exists()


def test_a_users_method_may_answer_with_a_rule_or_a_sequence():
    Path("mine.py").write_text(MINE)
    assert run("-m", "method=custom,wspt", "method._target_=mine.by_weight", *STREAMS) == 0
    own, built_in = (values(row["cell"]) for row in table("summary"))
    assert own == built_in and len(own) == 3
    method = "method=custom", "method._target_=mine.job_by_job", "optimum.time_limit=0"
    assert run(*method, *SHOPS, out="static") == 0


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["method=custom", "method._target_=mine.broken"], "line 9"),
        (["method=custom", "method._target_=mine.one_score"], "a number for each of the"),
        (["method=custom", "method._target_=mine.one_score", "active=true"], "active"),
        (["method=auto"], "needs a static shop"),
        (["method=gpc"], "needs a static shop"),
        (["method=rule", "rule=p + d"], "the rule is for the single shop"),
        (["method=spt", "problem.utilisation=1.0"], "problem.utilisation"),
        (["method=spt", "problem.operations=[5,2]"], "operations must be [fewest, most]"),
    ],
)
def test_bad_input_names_its_cause(overrides, message, capsys):
    Path("mine.py").write_text(MINE)
    assert run(*STREAMS, *overrides) != 0
    assert message in "".join(capsys.readouterr())


def test_a_users_terminal_serves_in_a_job_shop():
    Path("own_terminals.py").write_text(PLUGIN)
    rule = "rule=jobshop: @dearness", "plugins=[own_terminals]"
    assert run("-m", "method=rule,wspt", *rule, *STREAMS) == 0
    own, built_in = (values(row["cell"]) for row in table("summary"))
    assert own == built_in and len(own) == 3


def test_a_rule_is_exported_as_a_function_of_its_terminals():
    scope = {}
    exec(to_python(parse("jobshop: ADF0(a, b) = a / b; ADF0(PT, W) + max(SL, 0)")), scope)
    assert scope["priority"](PT=3.0, W=2.0, SL=4.0, NIQ=9) == 5.5
