"""Choosing the parents of the next generation."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gp.engine.parameters import Parameters
from gp.engine.population import Population
from gp.native.sorting import merge_sort
from solvers.core.arrays import Floats, Ints, Records
from solvers.core.compiled import as_int, inlined, kernel
from solvers.core.rng import Rng, below, new_rng
from solvers.core.spans import spans

NOBODY = np.empty(0, np.int64)


class PopulationView(NamedTuple):
    """What a selection function sees of a generation. Lower is better."""

    costs: Floats  # a row for each member and a column for each case
    fitness: Floats  # with the penalty for size
    sizes: Ints
    generation: int


# From the population, how many parents are wanted and a NumPy generator, to their rows.
Selection = Callable[[PopulationView, int, np.random.Generator], Ints]


class Parents(NamedTuple):
    """The members that breed, by their rows in the population."""

    elite: Ints  # who pass on unchanged
    pairs: Ints  # a parent and a donor for each other child; if none, breeding holds tournaments
    scores: Floats  # the fitness as selection sees it


def select(
    population: Population,
    parameters: Parameters,
    selection: Selection | None,
    generation: int,
    seed: int,
) -> Parents:
    """Choose the parents of the next generation.

    Without a `selection`, tournaments are left to the kernel that breeds, which is quicker.
    """
    scores, ranking = np.empty(len(population)), np.empty(2 * len(population), np.int64)
    settings = parameters.parsimony, parameters.drop_duplicates, parameters.elitism > 0
    _rank(population.members, *settings, scores, ranking)
    elite = ranking[: parameters.elitism]
    if selection is None:
        return Parents(elite, NOBODY, scores)
    # Neither a dropped duplicate nor an unstable rule may breed, unless there is nobody else.
    rows = np.flatnonzero(scores < math.inf)
    if not len(rows):
        rows = np.arange(len(scores))
    sizes = population.members["size"][rows]
    view = PopulationView(population.costs[rows], scores[rows], sizes, generation)
    rng = np.random.default_rng([seed % 2**64, generation])
    count = 2 * (len(scores) - len(elite))  # a parent and a donor for each child
    return Parents(elite, rows[selection(view, count, rng)], scores)


@kernel
def _rank(
    given: Records, parsimony: float, drop_duplicates: bool, sort: bool, out: Floats, order: Ints
) -> None:
    """Work out the scores and, if asked to `sort`, the members' order by them."""
    members, scores, ranking = spans(given), spans(out), spans(order)
    for index in range(len(members)):
        scores[index] = members[index].fitness
    if drop_duplicates:
        merge_sort(scores, as_int(0), len(members), ranking)
        kept = ranking[0]
        for place in range(1, len(members)):
            index = ranking[place]
            if members[index].fitness != members[kept].fitness:
                kept = index
            elif members[index].size <= members[kept].size:
                scores[kept], kept = math.inf, index
            else:
                scores[index] = math.inf
    for index in range(len(members)):
        # A user's fitness may be negative.
        penalty = 1 + parsimony * members[index].size
        scores[index] *= penalty if scores[index] >= 0 else 1 / penalty
    if sort:
        merge_sort(scores, as_int(0), len(members), ranking)


@inlined
def tournament_winner(scores: Floats, size: int, rng: Rng) -> int:
    """Draw `size` members at random, and return the best."""
    winner = below(rng, len(scores))
    least = scores[winner]
    for _ in range(size - 1):
        rival = below(rng, len(scores))
        winner = rival if scores[rival] < least else winner
        least = min(least, scores[rival])
    return winner


@kernel
def tournament_winners(scores: Floats, size: int, rng: Rng, winners: Ints) -> None:
    """Hold a tournament for each place in `winners`."""
    for index in range(len(winners)):
        winners[index] = tournament_winner(spans(scores), size, rng)


def lexicase(
    view: PopulationView, count: int, rng: np.random.Generator, epsilon: float | None = None
) -> Ints:
    """Choose `count` parents by semi-dynamic ε-lexicase (La Cava, Spector and Danai 2016).

    For each parent the cases are shuffled, and each case in turn keeps the members that are within
    ε of the best one left. ε is the case's median absolute deviation, unless it is given.
    """
    by_case = np.ascontiguousarray(view.costs.T)
    if epsilon is None:
        with np.errstate(invalid="ignore"):  # of costs that are infinite
            deviations = np.abs(by_case - np.median(by_case, axis=1, keepdims=True))
        margins = np.nan_to_num(np.median(deviations, axis=1), nan=0.0, posinf=0.0)
    else:
        margins = np.full(len(by_case), float(epsilon))
    parents, cases = np.empty(count, np.int64), np.arange(len(by_case))
    left = np.empty(len(view.costs), np.int64)
    _lexicase(by_case, margins, new_rng(int(rng.integers(2**63))), cases, left, parents)
    return parents


@kernel
def _lexicase(
    by_case: Floats, margins: Floats, rng: Rng, cases: Ints, left: Ints, parents: Ints
) -> None:
    for index in range(len(parents)):
        count = len(left)
        for member in range(count):
            left[member] = member
        for turn in range(len(cases)):
            if count == 1:
                break
            other = turn + below(rng, len(cases) - turn)
            cases[turn], cases[other] = cases[other], cases[turn]
            case, least, kept = cases[turn], math.inf, 0
            for at in range(count):
                least = min(least, by_case[case, left[at]])
            for at in range(count):
                if not by_case[case, left[at]] > least + margins[case]:
                    left[kept] = left[at]
                    kept += 1
            count = kept
        parents[index] = left[below(rng, count)]
