"""The parts of `discover`: the explorer against plain references, and what the algebra finds."""

import math

import numpy as np
import pytest

from gp.discovery import fitting
from gp.discovery.explorer import CHANCE, LAP, NUMBER, SURPRISE
from gp.discovery.passes import Passes
from gp.discovery.screening import named_columns, new_terms
from gp.discovery.terms import Term, WeightedSum, evaluated, factors_of
from gp.problems import problem_named
from gp.programs.program import Program
from gp.trees.expression import Call
from gp.trees.plugins import NO_PLUGINS
from solvers.jobshop import generator as job_shops
from solvers.jobshop.dynamic import Scenario, replicate
from solvers.parallel import generator as machines
from solvers.single.generator import Point, generate

POINT, FLOOR = Point(25, 0.6, 0.4), machines.Floor(2, 0.5, 0.5, 3)
SHOPS = [job_shops.generate(job_shops.Size(12, 5), k) for k in range(4)]
STREAMS = [replicate(Scenario(4, 0.9, 1.5, (2, 4), (1, 2), 0, 200), 0, "train", k) for k in (1, 2)]
CASES = {
    "dynamic": [generate(POINT, k, weighted=True) for k in range(4)],
    "parallel": [machines.generate(POINT, k, floor=FLOOR) for k in range(4)],
    "jobshop_active": SHOPS,
    "jobshop": STREAMS,
}


def passes_for(kind, instances):
    problem = problem_named(kind)
    return Passes(problem, [problem.terminals], NO_PLUGINS, instances)


def random_rule(kind, rng):
    names = [*problem_named(kind).terminals]
    factors = [it for name in names for it in factors_of(name, rng.uniform(0.1, 5, 20))]
    picks = (rng.choice(len(factors), rng.integers(1, 4)) for _ in range(rng.integers(1, 12)))
    terms = [Term(0, tuple(factors[k] for k in pick)) for pick in picks]
    # The job's own time keeps scores from differing by rounding alone.
    rule = WeightedSum((), np.zeros(0)).plus([Term(0, ("p",)), *terms])
    return rule._replace(weights=2.0 ** rng.integers(-3, 3, len(rule.terms)))


@pytest.mark.parametrize("kind", CASES)
def test_a_plain_pass_costs_what_the_rules_program_does(kind):
    rng, passes = np.random.default_rng(0), passes_for(kind, CASES[kind])
    for _ in range(20):
        rule = random_rule(kind, rng)
        assert passes.costs(rule).tolist() == Program(kind, rule.nodes(1)).values(CASES[kind])


@pytest.mark.parametrize("kind", CASES)
def test_noisy_passes_choose_by_the_softmax_and_note_the_terms_less_their_expectation(kind):
    rng, passes = np.random.default_rng(1), passes_for(kind, CASES[kind])
    terms = Term(0, ("p",)), Term(0, ("w", Call("min", "slack", 2.0)))
    rule = WeightedSum(terms, np.array([1.5, 0.3]))
    found = next(passes.noisy(rule, 4, 30_000, rng, table=True))
    table, columns = found.table, named_columns(found.table, passes.columns)
    values = np.array([evaluated(term.expression(), columns) for term in terms], float)
    surprises = np.zeros_like(found.surprises)
    for rows in np.split(np.arange(table.shape[1]), np.flatnonzero(np.diff(table[NUMBER])) + 1):
        scores = rule.weights @ values[:, rows]
        chances = np.exp(scores.min() - scores) / np.exp(scores.min() - scores).sum()
        assert table[CHANCE, rows] == pytest.approx(chances, abs=1e-4)
        chosen = table[SURPRISE, rows].argmax()
        surprises[int(table[LAP, rows[0]])] += values[:, rows[chosen]] - values[:, rows] @ chances
    assert found.surprises == pytest.approx(surprises, abs=0.02)
    # Likely candidates are chosen as often as their chances say.
    likely = table[CHANCE] > 0.5
    assert abs(table[SURPRISE, likely].mean()) < 4 * 0.5 / math.sqrt(likely.sum())
    assert found.advantages.any() and abs(found.advantages.mean()) < 1e-9
    assert (len(found.advantages) > 10 * passes.made) == (kind == "jobshop")


@pytest.mark.parametrize("shakes", [False, True])
def test_both_gradients_prefer_short_and_heavy_jobs_where_all_are_late(shakes):
    late = [generate(Point(20, 1.5, 0.1), k, weighted=True) for k in range(20)]
    rng, passes = np.random.default_rng(0), passes_for("dynamic", late)
    rule = WeightedSum((Term(0, ("p",)), Term(0, ("w",))), np.zeros(2))
    slope = fitting.slope_of(passes.noisy(rule, 8, 50_000, rng))
    direction = fitting.natural_direction(rule, slope)
    if shakes:
        columns = fitting.shakes_of(rule, slope.fisher)
        direction = columns @ passes.shaken(rule, columns, 50_000, rng)
    assert direction[0] > 0 > direction[1]


def test_screening_finds_the_term_that_a_rule_lacks():
    late = [generate(Point(20, 1.5, 0.1), k, weighted=True) for k in range(50)]
    rng, passes = np.random.default_rng(0), passes_for("dynamic", late)
    rule = WeightedSum((Term(0, ("p",)),), np.array([3.0]))
    explorations = passes.noisy(rule, 8, 500_000, rng, table=True)
    (found,) = new_terms(rule, [["n_left", "w", "due", "mean_p"]], passes.columns, explorations, 1)
    assert "w" in found.factors


def test_pruning_lets_a_twin_make_up_for_the_term_that_goes():
    terms = tuple(Term(0, (name,)) for name in "abc")
    fisher = np.array([[1, 0.999, 0], [0.999, 1, 0], [0, 0, 1]])
    rule, left = fitting.pruned(WeightedSum(terms, np.array([3.0, 2.0, 0.5])), fisher, 2)
    assert rule.terms == (terms[0], terms[2]) and left.tolist() == [[1, 0], [0, 1]]
    assert rule.weights == pytest.approx([3 + 2 * 0.999, 0.5])
