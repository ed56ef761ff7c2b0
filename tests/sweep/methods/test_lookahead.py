import math
from dataclasses import replace

import numpy as np
import pytest

from gp.problems.single.dynamic import finisher as program_finisher
from gp.programs.parser import parse
from gp.trees.plugins import NO_PLUGINS
from solvers.core.errors import InputError
from solvers.core.lookahead import look_ahead
from solvers.core.model import Solution
from solvers.parallel import generator
from solvers.single.generator import Point, generate
from solvers.single.rules.dispatch import DISPATCH_RULES, dispatch_order, finisher
from solvers.single.schedule import total_tardiness
from sweep.methods.catalogue import make_method
from tests.checker import check_parallel
from tests.sweep.support import run, table

POINT = Point(30, 0.6, 0.4)
SINGLE = [generate(POINT, seed, weighted=seed > 2) for seed in range(6)]
PARALLEL = [
    generator.generate(POINT, s, floor=generator.ShopFactors(s, 0.4, 0.5)) for s in (1, 2, 3)
]


def solved(jobs, name, **settings):
    if ":" in name or " " in name:
        name, settings = "rule", settings | {"rule": name}
    return make_method(jobs.shop, name, settings).solve(jobs, 0)


@pytest.mark.parametrize(
    ("instances", "name"),
    [(SINGLE, name) for name in ("edd", *DISPATCH_RULES, "evolved", "p + d", "mod_due + t")]
    + [(PARALLEL, name) for name in ("edd", "atcsr", "parallel: (mod_due + setup) / w")],
)
def test_looking_ahead_never_loses_and_mostly_gains(instances, name):
    gains = []
    for jobs in instances:
        plain, ahead = solved(jobs, name), solved(jobs, name, lookahead=4)
        if jobs.shop == "parallel":
            check_parallel(jobs, ahead)
        else:
            assert sorted(ahead.sequence) == list(range(jobs.n))
            assert ahead.value == total_tardiness(jobs, ahead.sequence)
        gains.append(plain.value - ahead.value)
    assert min(gains) >= 0 < max(gains)


@pytest.mark.parametrize("rule", [*DISPATCH_RULES, "t * p + mod_due * p_better - excess"])
def test_a_rule_goes_on_from_its_own_first_jobs_as_it_would_have(rule):
    for jobs in SINGLE:
        if rule in DISPATCH_RULES:
            order, finish = dispatch_order(jobs, rule), finisher(jobs, rule)
        else:
            program = parse(rule)
            alphabet = program.problem.representation.alphabet(
                program.nodes, program.problem.terminals, NO_PLUGINS
            )
            order = program.solve(jobs).sequence
            finish = program_finisher(alphabet, alphabet.encode(program.nodes), jobs)
        for step in 0, 1, 17, jobs.n - 1:
            assert finish(order[:step], math.inf).order.tolist() == order.tolist()
            assert finish(order[:step], 0.0).order[step] == order[step]


@pytest.mark.parametrize("jobs", [SINGLE[0], PARALLEL[0]])
def test_without_time_there_is_still_a_schedule(jobs):
    assert sorted(solved(jobs, "atc", lookahead=3, time_limit=0).sequence) == list(range(jobs.n))


class Misled:
    """One decision, where what is known so far favours the choice that turns out worse."""

    online, taken = True, None

    def candidates(self, count):
        return [0, 1] if self.taken is None else []

    def value_after(self, candidate, deadline):
        return [5, 4][candidate]

    def take(self, candidate):
        self.taken = candidate

    def solution(self, deadline):
        return replace(Solution(np.zeros(1), 6), value=9 if self.taken else 6)


def test_online_there_is_no_choosing_with_hindsight():
    assert look_ahead(Misled(), 2).value == 9


@pytest.mark.parametrize(
    ("name", "width", "message"),
    [("nbr", 2, "nbr is no dispatching rule"), ("edd", 0, "whole number from 1")],
)
def test_a_look_ahead_without_meaning_is_refused(name, width, message):
    with pytest.raises(InputError, match=message):
        solved(SINGLE[0], name, lookahead=width)


def test_it_is_a_key_of_sweeps():
    words = "problem=grid", "problem.n=25", "problem.replications=1", "optimum.time_limit=0"
    assert run("-m", "method=mdd", "lookahead=1,4", *words) == 0
    gaps = {row["lookahead"]: float(row["total_gap"]) for row in table("summary")}
    assert gaps["4"] < gaps["1"]
