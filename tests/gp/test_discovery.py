"""The parts of `discover`: the explorer against plain references, and what the algebra finds."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from gp.discovery import fitting, screening
from gp.discovery.breeding import MOST_NODES, bred_factors
from gp.discovery.explorer import CHANCE, LAP, NUMBER, SURPRISE
from gp.discovery.fitting import PolicyGradient
from gp.discovery.passes import Passes
from gp.discovery.pool import PassPool
from gp.discovery.screening import new_terms, screened
from gp.discovery.state import DiscoveryState
from gp.discovery.steps import Resources, Steps
from gp.discovery.survey import named_columns
from gp.discovery.terms import SumTerm, WeightedSum, bounded, evaluated, factors_of
from gp.problems import problem_named
from gp.programs.program import Program
from gp.trees.expression import Call, flatten
from gp.trees.plugins import NO_PLUGINS
from solvers.jobshop import generator as job_shops
from solvers.jobshop.dynamic import Scenario, replicate
from solvers.parallel import generator as machines
from solvers.single.generator import Point, generate

POINT, FLOOR = Point(25, 0.6, 0.4), machines.ShopFactors(2, 0.5, 0.5, 3)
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
    terms = [SumTerm(0, tuple(factors[k] for k in pick)) for pick in picks]
    # The job's own time keeps scores from differing by rounding alone.
    rule = WeightedSum((), np.zeros(0)).plus([SumTerm(0, ("p",)), *terms])
    return rule._replace(weights=2.0 ** rng.integers(-3, 3, len(rule.terms)))


@pytest.mark.parametrize("kind", CASES)
def test_a_plain_pass_costs_what_the_rules_program_does(kind):
    rng, passes = np.random.default_rng(0), passes_for(kind, CASES[kind])
    for _ in range(20):
        rule = random_rule(kind, rng)
        costs = passes.costs(rule, range(passes.count))
        assert costs.tolist() == Program(kind, rule.nodes(1)).values(CASES[kind])


@pytest.mark.parametrize("kind", CASES)
def test_noisy_passes_choose_by_the_softmax_and_note_the_terms_less_their_expectation(kind):
    rng, passes = np.random.default_rng(1), passes_for(kind, CASES[kind])
    terms = SumTerm(0, ("p",)), SumTerm(0, ("w", Call("min", "slack", 2.0)))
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
    assert (len(found.advantages) > 10 * passes.made) == kind.startswith("jobshop")


@pytest.mark.parametrize("shakes", [False, True])
def test_both_gradients_prefer_short_and_heavy_jobs_where_all_are_late(shakes):
    late = [generate(Point(20, 1.5, 0.1), k, weighted=True) for k in range(20)]
    rng, passes = np.random.default_rng(0), passes_for("dynamic", late)
    rule = WeightedSum((SumTerm(0, ("p",)), SumTerm(0, ("w",))), np.zeros(2))
    estimate = fitting.policy_gradient(passes.noisy(rule, 8, 50_000, rng))
    direction = fitting.natural_direction(rule, estimate)
    if shakes:
        columns = fitting.shakes_of(rule, estimate.fisher)
        direction = columns @ passes.shaken(rule, columns, 50_000, rng)
    assert direction[0] > 0 > direction[1]


def test_screening_finds_the_term_that_a_rule_lacks():
    late = [generate(Point(20, 1.5, 0.1), k, weighted=True) for k in range(50)]
    rng, passes = np.random.default_rng(0), passes_for("dynamic", late)
    rule = WeightedSum((SumTerm(0, ("p",)),), np.array([3.0]))
    explorations = passes.noisy(rule, 8, 500_000, rng, table=True)
    screens = screened(rule, [["n_left", "w", "due", "mean_p"]], passes.columns, explorations)
    (found,), (promising,) = new_terms([screens], 1)
    assert "w" in found.factors and promising[0] == "w"


def test_centring_takes_each_decisions_mean_from_the_products():
    rng, starts = np.random.default_rng(0), np.array([0, 2, 7, 10])
    factors, (stem, chances) = rng.random((10, 19), np.float32), rng.random((2, 10), np.float32)
    products, expected = factors * stem[:, None], np.empty((10, 19))
    for rows in np.split(np.arange(10), starts[1:-1]):
        chances[rows] /= chances[rows].sum()
        mean = chances[rows] @ products[rows]
        expected[rows] = (products[rows] - mean) * np.sqrt(chances[rows, None])
    centred, sums = screening._centred(factors, stem, chances, starts)
    assert centred == pytest.approx(expected, abs=1e-6)
    powers = np.array([expected**2, expected**4, products**2])
    assert sums == pytest.approx(powers.sum(axis=1), rel=1e-3)


def test_bred_factors_are_small_finite_trees_that_join_terminals():
    rng = np.random.default_rng(0)
    columns = {"a": rng.random(500, np.float32), "b": rng.normal(size=500).astype(np.float32)}
    children = ["a", "b"]
    for _ in range(5):
        children = bred_factors(children, ["a", "b"], columns, 50, rng)
        assert len(children) == 50 and max(len(flatten([it])) for it in children) <= MOST_NODES
        assert all(np.isfinite(evaluated(it, columns)).all() for it in children)
    assert sum({"a", "b"} <= {*flatten([it])} for it in children) > 10


def test_a_bounded_factor_is_the_same_in_its_range_and_stops_growing_beyond():
    seen, far = {"a": np.linspace(-20, 100, 50)}, {"a": np.array([-1e6, 1e6])}
    factors = ["a", Call("max", "a", 0.0), Call("min", "a", 50.0)]
    for factor, kept in zip(factors, bounded(factors, seen), strict=True):
        assert (evaluated(kept, seen) == evaluated(factor, seen)).all()
        assert np.abs(evaluated(kept, far)).max() <= 150


def test_an_error_in_any_thread_of_a_crew_is_raised():
    def fail(passes, work, rng):
        raise ValueError("no such bin")

    pool = PassPool(lambda: passes_for("dynamic", CASES["dynamic"]), threads=3)
    with pytest.raises(ValueError, match="no such bin"):
        pool.in_parts(fail, 1e6, 0, np.random.default_rng(0))


def test_pruning_lets_a_twin_make_up_for_the_term_that_goes():
    terms = tuple(SumTerm(0, (name,)) for name in "abc")
    fisher = np.array([[1, 0.999, 0], [0.999, 1, 0], [0, 0, 1]])
    rule, left = fitting.pruned(WeightedSum(terms, np.array([3.0, 2.0, 0.5])), fisher, 2)
    assert rule.terms == (terms[0], terms[2]) and left.tolist() == [[1, 0], [0, 1]]
    assert rule.weights == pytest.approx([3 + 2 * 0.999, 0.5])


def test_a_step_after_which_every_pass_is_unstable_is_undone(monkeypatch):
    settings = SimpleNamespace(gradient="noisy")
    steps = Steps(settings, [["a", "b"]], [], validated=None)
    state = DiscoveryState(WeightedSum((SumTerm(0, ("a",)), SumTerm(0, ("b",))), np.zeros(2)), {})
    slopes = iter(
        PolicyGradient(np.ones(2), np.eye(2), np.array([0.2]), lost) for lost in (False, True)
    )
    monkeypatch.setattr(steps, "_policy_gradient", lambda *_: next(slopes))
    for _ in range(2):
        steps.fit(state, Resources(None, 0, None, 0), distance=0.1, strays=0.2)
    assert state.iterates[0].all() and not state.rule.weights.any()
