"""Fitting constants: `method=fit`, and `gp.fit_constants`."""

import random
from contextlib import suppress

import pytest

from gp.engine.learner import using
from gp.programs.storage import load_program
from sweep import api
from tests.sweep.manual import example_file
from tests.sweep.methods.test_discover import task_of
from tests.sweep.support import run, table
from tests.sweep.test_checkpoints import Fragile, KilledError

FIT = ["method=fit", "fit.passes=4000", "optimum.time_limit=0"]


def form(text):
    return [0 if isinstance(node, float) and node else node for node in load_program(text).nodes]


def value_on_test(cell, out="out"):
    rows = (row for row in table("summary", out) if row["split"] == "test")
    return next(float(row["value"]) for row in rows if row["cell"] == cell)


@pytest.mark.parametrize(
    ("problem", "rule"),
    [
        ("problem=grid problem.n=20", "max(slack, 0) * 0.05 + p"),
        ("problem=grid problem.n=20", "d + 0.1 * p"),
        ("problem=setups problem.n=15", "parallel: (mod_due + 0.3 * setup) / (w + 3)"),
        ("problem=job_shop problem.n=8 problem.machines=5", "jobshop_active: PT - 0.02 * WKR"),
        ("problem._target_=packing.Packing", "max(room - item, 60) - 0.001 * room"),
    ],
)
def test_a_fit_betters_a_formula_and_keeps_its_form(problem, rule):
    example_file("own-problem.md", "packing.py")
    words = "-m", *FIT[1:], "method=fit,rule", f"rule={rule}", *problem.split(), "report=true"
    assert run(*words) == 0 and value_on_test("fit") < value_on_test("rule")
    if "packing" not in problem:
        assert form(table("runs")[0]["program"]) == form(rule)


def test_a_fit_that_is_broken_off_ends_as_an_unbroken_one():
    task = task_of([*FIT, "rule=d + 0.1 * p", "problem.n=10"])
    checkpoints, record = Fragile(random.Random(0)), None
    while record is None:
        with suppress(KilledError), using(checkpoints):
            record = task.run()
    assert checkpoints.kills > 3 and record | {"seconds": 0} == task.run() | {"seconds": 0}


def test_a_rule_that_cannot_be_bettered_stays_as_it_is():
    late = [api.Jobs([4, 2, 6, k], [0, 0, 0, 0]) for k in range(1, 6)]
    assert api.evolve(late, "fit", settings={"rule": "2 * p", "fit.passes": 500}).text == "2 * p"


def test_dynamic_can_fit_the_constants_of_its_result():
    given = "gp.initial_programs=['max(slack, 0) * 0.05 + p']"
    words = "method=dynamic", given, "gp.population_size=1", "gp.elitism=0", "gp.generations=0"
    assert run("-m", *words, "gp.fit_constants=0,2000", "runs=1", "problem.n=20") == 0
    plain, fitted = table("runs")
    assert form(fitted["program"]) == form(plain["program"])
    assert value_on_test(fitted["cell"]) < value_on_test(plain["cell"])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("method=fit", "method=fit needs rule="),
        ("method=fit rule=max(slack,0)", "the rule has no constant to fit"),
        ("method=fit rule=2*p fit.passes=0", "fit.passes"),
        ("method=policy problem.n=9 gp.fit_constants=9", "a policy has no constants"),
    ],
)
def test_what_cannot_be_fitted_is_refused(words, message, capsys):
    assert run(*words.split()) == 2 and message in capsys.readouterr().err
