"""Selection, variation and real constants, against plain references."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest

from gp.engine.breeding import SubtreeVariation, first_generation
from gp.engine.population import Batch, Population
from gp.engine.selection import Parents, PopulationView, lexicase
from gp.programs.evolving import check, evolve
from gp.programs.parser import parse
from gp.trees.constants import real_number, real_value
from solvers.core.rng import new_rng
from solvers.jobshop.dynamic import Scenario, replicate
from tests.gp.support import instances, score, small

TRAIN = instances([12] * 6)


def exact_chances(costs, margins):
    """Over every order of the cases."""
    chances = np.zeros(len(costs))
    orders = list(itertools.permutations(range(costs.shape[1])))
    for order in orders:
        left = list(range(len(costs)))
        for case in order:
            least = min(costs[member, case] for member in left)
            left = [member for member in left if costs[member, case] <= least + margins[case]]
        chances[left] += 1 / len(left) / len(orders)
    return chances


@pytest.mark.parametrize("epsilon", [None, 0, 1.5])
@pytest.mark.parametrize("seed", range(5))
def test_lexicase_picks_each_member_with_its_exact_chance(epsilon, seed):
    rng = np.random.default_rng(seed)
    costs = rng.integers(0, 6, (9, 4)).astype(float)
    deviations = np.median(np.abs(costs - np.median(costs, axis=0)), axis=0)
    expected = exact_chances(costs, deviations if epsilon is None else [epsilon] * 4)
    parents = lexicase(
        PopulationView(costs, costs.sum(axis=1), np.ones(9), 0), 40_000, rng, epsilon
    )
    shares = np.bincount(parents, minlength=9) / len(parents)
    assert np.abs(shares - expected).max() < 0.012 and not shares[expected == 0].any()


@pytest.mark.parametrize(("inner_share", "expected"), [(None, 7 / 15), (0.9, 0.9)])
def test_kozas_variation_picks_inner_nodes_as_often_as_it_is_told(inner_share, expected):
    rates = {"crossover_rate": 0, "subtree_mutation_rate": 1, "mutation_depth": 0}
    parameters = small("formula", terminals=("N",), population_size=4000, **rates)
    parent = parse("((p + p) + (p + p)) + ((p + p) + (p + p))")
    parameters = small("formula", **vars(parameters) | {"initial_programs": (parent.text,)})
    space = check("formula", parameters, TRAIN)
    old = Population.of(space.given * 4000, Batch.of_all(1), 1)
    old.members["length"] = old.members["size"]
    vary = SubtreeVariation(space, parameters, *[inner_share] * (inner_share is not None))
    nobody = np.empty(0, np.int64)
    children = vary(old, Parents(nobody, nobody, np.zeros(4000)), old.batch, new_rng(0))
    # A leaf in the place of an inner node makes the tree smaller.
    assert np.mean(children.members["size"] < 15) == pytest.approx(expected, abs=0.025)


def test_real_constants_are_drawn_from_their_range_and_survive_the_text():
    parameters = small("dynamic", constants=(-3, 7), terminals=("p", "const"), population_size=400)
    space = check("dynamic", parameters, TRAIN)
    first = first_generation(space, 400, Batch.of_all(1), 1, new_rng(0))
    drawn = [it for it in space.alphabet.decode(first.nodes) if isinstance(it, float)]
    assert -3 <= min(drawn) < -2.9 and 6.9 < max(drawn) <= 7
    assert np.mean(drawn) == pytest.approx(2, abs=0.3) and max(Counter(drawn).values()) < 5
    assert all(real_value(real_number(each)) == each == float(repr(each)) for each in drawn)


@pytest.mark.parametrize("method", ["formula", "dynamic"])
@pytest.mark.parametrize("selection", ["tournament", "lexicase"])
def test_a_runs_fitness_is_that_of_its_programs_text(method, selection):
    sparse = {"terminals": ("p", "d", "const"), "population_size": 100}
    parameters = small(method, constants=(-2, 2), selection=selection, variation="koza", **sparse)
    run = evolve(method, parameters, TRAIN, 3)
    assert any(isinstance(node, float) for program, _ in run.front for node in program.nodes)
    for program, fitness in run.front:
        assert score(parse(program.text), TRAIN, parameters) == fitness


@pytest.mark.parametrize("objective", ["weighted_tardiness", "max_flowtime"])
def test_the_cases_of_a_stream_are_groups_of_jobs_that_make_up_its_cost(objective):
    stream = replicate(Scenario(4, 0.9, 1.5, (2, 4), (1, 2), 20, 110, objective), 0, "train", 1)
    program = parse("jobshop: PT / W")
    alphabet, genome = program.encoded()
    cost, parts = program.problem.evaluator(alphabet, [stream]).cost_in_parts(genome, 0)
    assert cost == program.solve(stream).value and len(set(parts)) > 20
    assert math.isclose(cost, parts.max() if "max" in objective else parts.sum())
