"""A generation, and how the next one is bred from it."""

import itertools
import math
from typing import Any, NamedTuple

import numpy as np

from gp.engine.blueprint import Blueprint
from gp.engine.parameters import Parameters
from gp.engine.variation import Grammar, mutate_point, random_program, replace_subtree
from gp.native.sorting import merge_sort
from gp.trees.genome import Genome
from solvers.core.arrays import Floats, Ints, Records, record
from solvers.core.compiled import inlined, subkernel, whole
from solvers.core.rng import Rng, below, uniform
from solvers.core.spans import copy

# `length` is the effective length: operators pick their node inside it.
MEMBER = record(start=np.int64, size=np.int64, length=np.int64, fitness=np.float64)


class Settings(NamedTuple):
    seeds: int  # how many members of the first generation are given
    tournament_size: int
    crossover_below: float  # the operators' cumulative rates
    subtree_mutation_below: float
    point_mutation_below: float
    initial_depths: tuple[int, int]
    elitism: int
    parsimony: float
    drop_duplicates: bool
    rotate: bool


class Workspace(NamedTuple):
    members: Records
    parents: Records
    scores: Floats  # the parents' fitness as selection sees it
    ranking: Ints
    everything: Ints  # all training instances
    shuffled: Ints
    batch: Ints  # a view of the first of `shuffled`
    stride: int  # by which batches rotate through the instances
    leaders: Ints  # this generation's best member of each size, or -1
    front: Floats  # the best fitness so far within each size; one entry if size is no objective
    history: Floats  # a row for each generation and a column for each of CURVES


def new_settings(parameters: Parameters, blueprint: Blueprint) -> Settings:
    subtree_mutation = parameters.crossover_rate + parameters.subtree_mutation_rate
    return Settings(
        seeds=len(blueprint.seeds),
        tournament_size=parameters.tournament_size,
        crossover_below=parameters.crossover_rate,
        subtree_mutation_below=subtree_mutation,
        point_mutation_below=subtree_mutation + parameters.point_mutation_rate,
        initial_depths=blueprint.initial_depths,
        elitism=parameters.elitism,
        parsimony=parameters.parsimony,
        drop_duplicates=parameters.drop_duplicates,
        rotate=parameters.rotate,
    )


def new_workspace(
    parameters: Parameters, blueprint: Blueprint, instances: int, curves: int
) -> Workspace:
    population, shuffled = blueprint.population, np.arange(instances)
    members, given = np.zeros(population, MEMBER), list(map(len, blueprint.seeds))
    members["size"][: len(given)], members["start"][: len(given)] = given, np.cumsum(given) - given
    sizes = 1 if blueprint.leaves else blueprint.grammar.max_size + 1
    return Workspace(
        members=members,
        parents=np.zeros(population, MEMBER),
        scores=np.empty(population),
        ranking=np.empty(2 * population, np.int64),
        everything=np.arange(instances),
        shuffled=shuffled,
        batch=shuffled[: parameters.batch_size],
        stride=_stride(instances),
        leaders=np.full(sizes, -1),
        front=np.full(sizes, math.inf),
        history=np.empty((parameters.generations + 1, curves)),
    )


def _stride(count: int) -> int:
    """Steps near the golden ratio reach every instance, and are never long in one class."""
    return next(
        step for step in itertools.count(round(0.618 * count)) if math.gcd(step, count) == 1
    )


@subkernel
def appoint_parents(settings: Settings, space: Workspace) -> None:
    """Leaves the elite first in `ranking`."""
    parents, scores, ranking = space.parents, space.scores, space.ranking
    for index in range(len(parents)):
        parents[index] = space.members[index]
        scores[index] = parents[index].fitness
    if settings.drop_duplicates:
        merge_sort(scores, whole(0), len(parents), ranking)
        kept = ranking[0]
        for place in range(1, len(parents)):
            index = ranking[place]
            if parents[index].fitness != parents[kept].fitness:
                kept = index
            elif parents[index].size <= parents[kept].size:
                scores[kept], kept = math.inf, index
            else:
                scores[index] = math.inf
    for index in range(len(parents)):
        # A user's fitness may be negative.
        penalty = 1 + settings.parsimony * parents[index].size
        scores[index] *= penalty if scores[index] >= 0 else 1 / penalty
    if settings.elitism:
        merge_sort(scores, whole(0), len(parents), ranking)


@inlined
def _tournament(settings: Settings, space: Workspace, rng: Rng) -> Any:
    winner = below(rng, len(space.scores))
    least = space.scores[winner]
    for _ in range(settings.tournament_size - 1):
        rival = below(rng, len(space.scores))
        winner = rival if space.scores[rival] < least else winner
        least = min(least, space.scores[rival])
    return space.parents[winner]


@subkernel
def breed(
    grammar: Grammar,
    settings: Settings,
    space: Workspace,
    rng: Rng,
    old: Genome,
    out: Genome,
    generation: int,
    index: int,
) -> bool:
    """Returns true if the child is a plain copy, which has its parent's fitness."""
    child = space.members[index]
    at = child.start
    if generation == 0:
        # Ramped half-and-half.
        low, high = settings.initial_depths
        depth = high - index // 2 % (high - low + 1)
        child.size = random_program(grammar, rng, out, at, depth, index % 2 == 0) - at
        return False
    if index < settings.elitism:
        parent, operator = space.parents[space.ranking[index]], math.inf
    else:
        parent, operator = _tournament(settings, space, rng), uniform(rng)
    if operator < settings.subtree_mutation_below:
        crossover = operator < settings.crossover_below
        donor = _tournament(settings, space, rng) if crossover else parent
        child.size = replace_subtree(grammar, rng, old, parent, donor, crossover, out, at) - at
        if child.size:
            return False
    child.size = copy(old, parent.start, parent.start + parent.size, out, at) - at
    child.length, child.fitness = parent.length, parent.fitness
    if settings.subtree_mutation_below <= operator < settings.point_mutation_below:
        mutate_point(grammar, rng, out, at, parent.length)
        return False
    return True
