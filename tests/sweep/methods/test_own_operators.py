"""The manual's selection, variation, learner and queue terminal, as a user runs them."""

import random
from contextlib import suppress
from pathlib import Path

import pytest

from gp.engine.learner import using
from gp.programs.parser import parse
from gp.vm.callees import callee_of
from solvers.jobshop.generator import Size
from solvers.jobshop.generator import generate as job_shop
from solvers.parallel.generator import ShopFactors
from solvers.parallel.generator import generate as machines
from solvers.single.generator import Point, generate
from sweep import api
from sweep.cli import main
from sweep.config.request import Request
from sweep.methods.plugins import load_plugins
from sweep.planning.plan import make_plan
from tests.sweep.manual import example_file
from tests.sweep.support import SMALL_GP, UNTRACKED, run, table, tables_without_timings
from tests.sweep.test_checkpoints import Fragile, KilledError

SMALL = ["problem.n=12", "problem.T=0.6", "problem.R=0.4", "problem.replications=6"]
GP = ["method=dynamic", "runs=1", *SMALL_GP, *SMALL]
CLIMBER = ["method._target_=climber.HillClimber", *SMALL]


@pytest.fixture(autouse=True)
def files():
    for name in "operators.py", "climber.py", "my_queue.py":
        example_file("extending.md", name)


def test_a_users_operators_are_swept_against_ours_here_and_on_workers(capsys):
    sweep = ["-m", *GP, "gp.terminals=[p,d,t,const]"]
    sweep += ["gp.selection._target_=tournament,lexicase,operators.lexicase"]
    sweep += ["gp.variation._target_=uniform,operators.graft"]
    assert run(*sweep, "report=true") == 0
    assert table("runs")[-1]["cell"].endswith(
        "selection=operators.lexicase variation=operators.graft"
    )
    assert len({row["program"] for row in table("runs")}) > 3
    assert run(*sweep, "executor=local", "executor.workers=2", out="ray") == 0
    assert tables_without_timings("ray") == tables_without_timings("out")

    Path("operators.py").write_text(Path("operators.py").read_text() + "# edited\n")
    assert run(*sweep) == 0 and "20 of 24 tasks are done already" in capsys.readouterr().err


def test_a_selection_decides_who_breeds_and_takes_arguments():
    Path("mine.py").write_text(
        "def extreme(population, count, rng, sign):\n"
        "    return [(sign * population.sizes).argmax()] * count\n"
    )
    copying = ["gp.crossover_rate=0", "gp.subtree_mutation_rate=0", "gp.point_mutation_rate=0"]
    copying += ["gp.reproduction_rate=1", "gp.elitism=0", "gp.generations=1"]
    sizes = []
    for sign in -1, 1:
        words = [*GP, *copying, "gp.selection._target_=mine.extreme", f"+gp.selection.sign={sign}"]
        (cell,) = make_plan(Request.of(words)).cells
        sizes.append(next(cell.runs()).task.run()["history"]["mean_size"])
    assert sizes[0][1] < sizes[0][0] == sizes[1][0] < sizes[1][1]


@pytest.mark.parametrize(
    ("key", "source", "status", "message"),
    [
        (
            "selection",
            "def f(population, count, rng): return [0]",
            1,
            "must return 30 whole numbers",
        ),
        ("selection", "def f(population, count, rng): 1 / 0", 1, "mine.py, line 1, in f: ZeroDiv"),
        ("selection", "def f(population): pass", 2, "cannot call mine.f(population, count, rng)"),
        ("variation", "def f(a, b, grammar, rng): return ['+', 'p']", 1, "lacks an argument"),
        ("variation", "def f(a, b, grammar, rng): return ['q']", 1, "'q' is not among"),
    ],
)
def test_a_faulty_operator_is_named(key, source, status, message, capsys):
    Path("mine.py").write_text(source)
    assert run(*GP, f"gp.{key}._target_=mine.f") == status
    assert message in capsys.readouterr().err


def test_a_users_learner_is_trained_tested_reported_and_tuned():
    assert run("-m", *CLIMBER, "+method.steps=1,150", "runs=2", "report=true") == 0
    train = [float(row["value"]) for row in table("summary") if row["split"] == "train"]
    assert train[1] < train[0] and [row["evaluations"] for row in table("runs")][-1] == "151"
    assert "Convergence" in Path("out/report.html").read_text()
    assert api.load_rule(Path("out", table("runs")[0]["program_file"])).text

    words = ["tune", *UNTRACKED, "out=tuned", *CLIMBER, "+method.steps=10", "tune.trials=3"]
    assert main([*words, "runs=2", "report=true", "+tune.space.shake={low:0.1,high:2.0}"]) == 0
    jobs = api.Jobs([4, 2, 6], [9, 3, 7])
    assert api.solve(jobs, api.evolve([jobs], "climber.HillClimber")).total_tardiness == 4


@pytest.mark.parametrize("problem", ["job_shop problem.n=5 problem.machines=4", "parallel"])
def test_a_users_learner_goes_on_from_checkpoints_in_any_shop(problem):
    words = [CLIMBER[0], "+method.steps=80", *f"problem={problem} problem.replications=1".split()]
    task = next(make_plan(Request.of(words)).cells[0].runs()).task
    checkpoints, record = Fragile(random.Random(0)), None
    while record is None:
        with suppress(KilledError), using(checkpoints):
            record = task.run()
    assert checkpoints.kills > 5 and record | {"seconds": 0} == task.run() | {"seconds": 0}


QUEUE = """\
import numpy as np
from sweep import api

@api.terminal(queue=True)
def middling({p}, {n}):
    assert ({n} > 0).all()
    return np.abs({p} - ({p}.max() + {p}.min()) / 2)

@api.terminal(queue=True)
def longest({p}):
    return {longest}

@api.terminal(queue=True)
def shortest({p}):
    return {p}.min()
"""


@pytest.mark.parametrize(
    "longest", ["{p}.max()", "max(map(float, repr({p}.tolist())[1:-1].split(',')))"]
)
@pytest.mark.parametrize(
    ("kind", "names", "instance"),
    [
        ("dynamic", {"p": "p", "n": "N"}, generate(Point(30, 0.6, 0.4), 0)),
        (
            "parallel",
            {"p": "p", "n": "n_left"},
            machines(Point(30, 0.6, 0.4), 0, floor=ShopFactors(2, 0.5, 0.5, 3)),
        ),
        ("jobshop", {"p": "PT", "n": "NIQ"}, job_shop(Size(20, 4), 0)),
    ],
)
def test_a_queue_terminal_sees_all_the_candidates_compiled_or_not(kind, names, instance, longest):
    Path("mine.py").write_text(QUEUE.format(longest=longest.format(**names), **names))
    plugins, p = load_plugins(["mine"]), names["p"]

    assert bool(callee_of(plugins.definitions["longest"]).obstacle) == ("repr" in longest)
    assert not callee_of(plugins.definitions["middling"]).obstacle

    def order(text):
        return parse(f"{kind}: {text}", plugins).solve(instance).sequence.tolist()

    # Only the longest candidate is not shorter than the longest.
    assert order(f"less({p}, longest)") == order(f"0 - {p}") != order(p)
    halfway = f"{p} - (longest + shortest) / 2"
    assert order("middling") == order(f"max({halfway}, 0 - ({halfway}))") != order("0")


def test_a_terminal_that_takes_the_mean_of_one_job_gets_a_warning(capsys):
    shop = ["method=dynamic", "runs=1", *SMALL_GP, "problem=job_shop", "problem.n=5"]
    assert run(*shop, "plugins=[my_queue]", "gp.terminals=[slack_above_mean]") == 0
    assert "warning" not in capsys.readouterr().err
    Path("my_queue.py").write_text(Path("my_queue.py").read_text().replace("(queue=True)", ""))
    assert run(*shop, "plugins=[my_queue]", "gp.terminals=[PT]", out="again") == 0
    assert "mark it with @api.terminal(queue=True)" in capsys.readouterr().err
