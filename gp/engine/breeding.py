"""Making a whole generation: the first at random, and each later one from its parents."""

import math
from typing import NamedTuple

import numpy as np

from gp.engine.parameters import Parameters
from gp.engine.population import ALL_INSTANCES, MEMBER, Batch, Population
from gp.engine.search_space import SearchSpace
from gp.engine.selection import Parents, tournament_winner
from gp.engine.variation import Grammar, mutate_point, random_program, replace_subtree
from gp.trees.genome import Genome
from solvers.core.arrays import Floats, Ints, Records
from solvers.core.compiled import as_int, inlined, kernel, subkernel
from solvers.core.rng import Rng, uniform
from solvers.core.spans import copy, spans


class _Operators(NamedTuple):
    grammar: Grammar
    tournament_size: int
    crossover_below: float  # the operators' cumulative rates
    subtree_mutation_below: float
    point_mutation_below: float


def first_generation(
    space: SearchSpace, size: int, batch: Batch, cases: int, rng: Rng
) -> Population:
    """Make the first generation: the initial programs, then Koza's ramped half-and-half."""
    given = Population.of(space.given, batch, cases)
    members = np.zeros(size, MEMBER)
    members[: len(given)] = given.members
    nodes = _ramp(space.grammar, *space.initial_depths, rng, given.nodes, members, len(given))
    return Population(nodes, members, batch, np.empty((size, cases)))


class SubtreeVariation:
    """Makes each child by crossover, by one of two mutations or as a copy, at the `gp` rates.

    `inner_share` is how often crossover and subtree mutation pick an inner node. Without it,
    every node is as likely.
    """

    def __init__(
        self, space: SearchSpace, parameters: Parameters, inner_share: float | None = None
    ) -> None:
        grammar = space.grammar
        if inner_share is not None:
            grammar = grammar._replace(inner_share=float(inner_share))
        subtree_mutation = parameters.crossover_rate + parameters.subtree_mutation_rate
        self._operators = _Operators(
            grammar,
            parameters.tournament_size,
            crossover_below=parameters.crossover_rate,
            subtree_mutation_below=subtree_mutation,
            point_mutation_below=subtree_mutation + parameters.point_mutation_rate,
        )

    def __call__(self, old: Population, parents: Parents, batch: Batch, rng: Rng) -> Population:
        """Breed the next generation from these parents."""
        children, costs = np.empty(len(old), MEMBER), np.empty_like(old.costs)
        nodes = _breed(
            self._operators,
            *parents,
            rng,
            old.nodes,
            old.members,
            old.costs,
            children,
            costs,
            batch.number == ALL_INSTANCES,
        )
        return Population(nodes, children, batch, costs)


@kernel
def _ramp(
    given: Grammar, low: int, high: int, rng: Rng, nodes: Genome, members: Records, first: int
) -> Genome:
    """Fill the members from `first` on with random programs, by full and grow in turn."""
    grammar, end = spans(given), len(nodes)
    for index in range(first, len(members)):
        if len(nodes) < end + grammar.max_size:
            nodes = _enlarged(nodes, end, grammar.max_size)
        member, depth = members[index], high - index // 2 % (high - low + 1)
        member.start = end
        end = random_program(grammar, rng, spans(nodes), end, depth, index % 2 == 0)
        member.size = end - member.start
    return nodes[:end]


@kernel
def _breed(
    given: _Operators,
    elite: Ints,
    pairs: Ints,
    scores: Floats,
    rng: Rng,
    old_nodes: Genome,
    old_members: Records,
    old_costs: Floats,
    children: Records,
    costs: Floats,
    same_batch: bool,
) -> Genome:
    """Breed each child into `children`, and return the nodes of all.

    A copy of a parent on the same batch of instances also inherits its row of `costs`.
    """
    operators, old, parents = spans(given), spans(old_nodes), spans(old_members)
    grammar, cases = operators.grammar, costs.shape[1]
    # A child that is about to be refused can be three times too large.
    room, end = 3 * grammar.max_size + 4, as_int(0)
    nodes = np.empty(len(old) + len(old) // 4 + room, np.int32)
    for index in range(len(children)):
        if len(nodes) < end + room:
            nodes = _enlarged(nodes, end, room)
        child, out, pair = children[index], spans(nodes), 2 * (index - len(elite))
        if index < len(elite):
            first, operator = elite[index], math.inf
        else:
            first, operator = _parent(operators, pairs, pair, scores, rng), uniform(rng)
        parent = parents[first]
        child.start, child.inherits = end, False
        if operator < operators.subtree_mutation_below:
            crossover = operator < operators.crossover_below
            second = _parent(operators, pairs, pair + 1, scores, rng) if crossover else first
            end = replace_subtree(grammar, rng, old, parent, parents[second], crossover, out, end)
        if end == child.start:  # no subtree was replaced
            end = copy(old, parent.start, parent.start + parent.size, out, end)
            if operators.subtree_mutation_below <= operator < operators.point_mutation_below:
                mutate_point(grammar, rng, out, child.start, parent.length)
            elif same_batch:
                child.inherits, child.length, child.fitness = True, parent.length, parent.fitness
                row = first * cases
                copy(spans(old_costs), row, row + cases, spans(costs), index * cases)
        child.size = end - child.start
    return nodes[:end]


@inlined
def _parent(operators: _Operators, pairs: Ints, place: int, scores: Floats, rng: Rng) -> int:
    """Return the parent that selection has chosen or, if it has not, hold a tournament."""
    if len(pairs):
        return pairs[place]
    return tournament_winner(spans(scores), operators.tournament_size, rng)


@subkernel
def _enlarged(nodes: Genome, used: int, wanted: int) -> Genome:
    larger = np.empty(2 * (used + wanted), np.int32)
    copy(spans(nodes), 0, used, spans(larger), 0)
    return larger
