"""Fitness from a simulator in plain Python, with no simulation spent in vain."""

import heapq
import math
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from gp.engine.blueprint import Blueprint
from gp.engine.fitness import EXACT, Fitness
from gp.engine.population import Workspace
from gp.trees.genome import DEPTH_BITS, FIRST_LEAF, Genome
from solvers.core.arrays import Floats, Ints
from solvers.core.compiled import subkernel

_MOST_REMEMBERED = 100_000


class Relay(NamedTuple):
    """Stands in for a simulator in the loop. It only sets the program aside for the referee."""

    nodes: Genome
    size: Ints
    leaves: int  # as in `Blueprint`

    @subkernel
    def costs(self, genome: Genome, start: int, end: int, chosen: Ints, costs: Floats) -> int:
        at, size = start, 0
        while at < end and (size < self.leaves or not self.leaves):
            self.nodes[size] = genome[at]
            size += not self.leaves or genome[at] >> DEPTH_BITS >= FIRST_LEAF
            at += 1
        self.size[0] = size
        return at - start


class Referee:
    """Simulates one of the programs that decide alike, for as long as it may be among the best.

    `contenders` is the number of programs in a generation that are sure to be scored in full.
    """

    def __init__(
        self,
        simulator: Any,
        fitness: Fitness,
        blueprint: Blueprint,
        space: Workspace,
        contenders: int,
        exact: bool,
    ) -> None:
        room = max(blueprint.grammar.max_size, *map(len, blueprint.seeds), 1)
        self.relay = Relay(np.empty(room, np.int32), np.zeros(1, np.int64), blueprint.leaves)
        self._simulator, self._fitness, self._space = simulator, fitness, space
        self._contenders, self._exact = contenders, exact
        self._generation = EXACT
        self._best: list[float] = []  # a heap of the contenders' fitness, negated
        self._known: dict[Hashable, float] = {}
        self._cut: dict[Hashable, float] = {}
        self._known_exactly: dict[Hashable, float] = {}
        self._pace: list[float] = []  # the running totals of the generation's best, in a race

    def __call__(self, generation: int, size: int) -> float:
        genome = self.relay.nodes[: self.relay.size[0]].copy()
        if len(genome) < self.relay.leaves:
            return math.inf
        if generation == EXACT or self._exact:
            if (key := genome.tobytes()) not in self._known_exactly:
                self._known_exactly[key] = self._simulate(genome, self._space.everything, size)
            return self._known_exactly[key]
        if generation != self._generation:
            self._begin(generation)
        limit = -self._best[0] if len(self._best) == self._contenders else math.inf
        # A user's fitness may depend on the size.
        behaviour = self._simulator.behaviour(genome), size if self._fitness.own else 0
        fitness = self._known.get(behaviour, self._cut.get(behaviour))
        if fitness is None:
            fitness = self._simulate(genome, self._space.batch, size, limit)
            (self._known if fitness <= limit else self._cut)[behaviour] = fitness
            # Twins stay out of the heap, or one good program would soon cut off all the others.
            full = len(self._best) == self._contenders
            (heapq.heappushpop if full else heapq.heappush)(self._best, -fitness)
        return fitness

    def _begin(self, generation: int) -> None:
        self._generation, self._best, self._cut, self._pace = generation, [], {}, []
        new_batch = len(self._space.batch) < len(self._space.everything)
        if new_batch or len(self._known) > _MOST_REMEMBERED:
            self._known = {}

    def _simulate(self, genome: Genome, chosen: Ints, size: int, limit: float = math.inf) -> float:
        simulator, (divisors, own) = self._simulator, self._fitness
        whole = None if hasattr(simulator, "cost") else simulator.costs(genome, chosen)
        if own:
            if whole is None:
                whole = [simulator.cost(genome, each, math.inf) for each in chosen.tolist()]
            return own(np.array(whole, float), chosen, size)
        scale = len(divisors) / len(chosen)
        if whole is None:
            total = self._total(genome, chosen, limit / scale)
        else:
            total = float(np.cumsum(whole / divisors[chosen])[-1])
        return math.inf if math.isnan(total) else total * scale

    def _total(self, genome: Genome, chosen: Ints, limit: float) -> float:
        """The sum of cost / divisor, or an estimate above the limit."""
        pace = self._pace if limit < math.inf else []
        total, totals = 0.0, []
        for turn, instance in enumerate(chosen.tolist()):
            divisor = float(self._fitness.divisors[instance])
            ahead = pace[-1] - pace[turn] if pace else 0.0
            allowed = limit - (hoped_for(ahead, pace[-1], limit) if pace else 0.0)
            total += self._simulator.cost(genome, instance, (allowed - total) * divisor) / divisor
            totals.append(total)
            if not total <= allowed or total == math.inf:
                if pace and pace[turn]:
                    return total + ahead * max(1.0, total / pace[turn])
                return max(total + ahead, total * (len(chosen) / len(totals)))
        is_best = not self._pace or total < self._pace[-1]
        if is_best and getattr(self._simulator, "races", False):
            self._pace = totals
        return total


def hoped_for(ahead: Any, best: float, limit: float) -> Any:
    """In a race: what a program may hope to pay for the part that cost the best program `ahead`.

    It is granted to beat the best there by as much as the best beats the limit."""
    return ahead * (best / limit if limit > best else 1.0)
