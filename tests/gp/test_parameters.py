import math
import re
from dataclasses import fields
from pathlib import Path

import pytest

from gp.engine.parameters import Parameters
from gp.problems.single.terminals import DYNAMIC_TERMINALS, FORMULA_TERMINALS, POLICY_RULES
from gp.programs.evolving import check, evolve
from gp.trees.functions import FUNCTIONS
from scripts import terminals
from solvers.core.errors import InputError
from tests.gp.support import instances, parameters

KEYS = [field.name for field in fields(Parameters)]


@pytest.mark.parametrize("key", KEYS)
@pytest.mark.parametrize("value", [-1, math.nan, math.inf, 10**30, {"a": 1}, [1]])
def test_nonsense_is_refused_by_its_key(key, value):
    with pytest.raises(InputError, match=f"gp.{key} must be"):
        parameters("formula", **{key: value})


@pytest.mark.parametrize(
    ("kind", "changes", "message"),
    [
        ("formula", {"population_size": True}, "gp.population_size must be a whole number"),
        ("formula", {"generations": 2.5}, "gp.generations must be a whole number"),
        ("formula", {"max_depth": None}, "gp.max_depth must be"),
        ("formula", {"crossover_rate": 0.9}, "must add up to 1, not 1.4"),
        ("formula", {"initial_min_depth": 7}, "exceeds gp.initial_max_depth"),
        ("formula", {"elitism": 200}, "gp.elitism must be less"),
        ("formula", {"terminals": []}, "gp.terminals is empty"),
        ("formula", {"terminals": ["t"]}, "'t' is unknown for method formula; choose p, d, w"),
        ("formula", {"functions": ["sin"]}, "gp.functions: 'sin' is unknown"),
        ("formula", {"max_size": 20_000}, "gp.max_size must be from 1 to 10,000"),
        ("formula", {"max_size": 2, "adfs": 2}, "gp.max_size must be from 3 to 1,000"),
        ("formula", {"initial_programs": ["p +"]}, "gp.initial_programs: cannot read"),
        ("formula", {"initial_programs": ["slack"]}, "unknown name 'slack' in a formula"),
        ("formula", {"initial_programs": ["p + d"], "max_size": 2}, "has 3 nodes"),
        ("formula", {"initial_programs": ["p + d"], "max_depth": 0}, "deeper than gp.max_depth"),
        ("formula", {"initial_programs": ["ADF0(a, b) = a; p"]}, "more ADFs than gp.adfs"),
        ("formula", {"population_size": 10**6, "initial_max_depth": 17}, "first generation"),
        ("policy", {"initial_programs": ["EDD SPT"]}, "2 rules for 30 jobs"),
        ("policy", {"max_depth": 3}, "too small for a tree with 30 leaves"),
        ("policy", {"max_size": 45}, "at least 46 for 30 jobs"),
        ("policy", {"adfs": 1}, "gp.adfs must be 0"),
    ],
)
def test_settings_that_cannot_work_are_refused_before_a_run(kind, changes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        check(kind, parameters(kind, **changes), instances([30]))


def test_a_policy_refuses_mixed_sizes():
    with pytest.raises(InputError, match="n = 12, 25"):
        check("policy", parameters("policy"), instances([25, 12]))
    with pytest.raises(InputError, match="n = 12, 25"):
        evolve("policy", parameters("policy"), instances([25]), 0, instances([12]))


def test_the_tightest_limits_that_pass_the_check_give_a_policy():
    settings = parameters("policy", max_size=40, max_depth=3, population_size=2, generations=30)
    assert evolve("policy", settings, instances([26]), 0).program.size == 26


def test_the_page_of_terminals_is_up_to_date():
    assert terminals.PAGE.read_text("utf-8") == terminals.page(), "run python scripts/terminals.py"


def test_the_manual_names_every_primitive():
    docs = Path(__file__).parents[2] / "docs"
    manual = "".join((docs / page).read_text("utf-8") for page in ("gp.md", "terminals.md"))
    names = [*FUNCTIONS, *FORMULA_TERMINALS, *DYNAMIC_TERMINALS, *POLICY_RULES]
    assert [name for name in names if f"`{name}`" not in manual] == []
