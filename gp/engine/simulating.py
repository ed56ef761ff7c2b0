"""Scoring with a simulator that Python calls for each pass, and three ways to save passes.

Of the programs that decide alike, which we call twins, only one is simulated. With a cut-off, a
program is simulated only while it may still be among the best of its generation. In a race it is
stopped sooner: once it would miss them even if it beat the generation's best from there on.
"""

import heapq
import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from gp.engine.population import ALL_INSTANCES, Batch, Population
from gp.engine.scoring import Fitness, Scorer
from gp.engine.seams import Simulator
from gp.trees.genome import DEPTH_BITS, FIRST_LEAF, Genome
from solvers.core.arrays import Floats
from solvers.core.clock import seconds_left

_MOST_REMEMBERED = 100_000


class _Score(NamedTuple):
    fitness: float
    costs: list[float]  # by case; those that a cut-off spared are left out


@dataclass
class _Memory:
    """What earlier simulations have shown. It decides which ones are cut off or left out."""

    by_behaviour: dict[Hashable, _Score] = field(default_factory=dict)
    by_genome: dict[Hashable, _Score] = field(default_factory=dict)  # on all instances, in full
    best_passes: dict[int, Any] = field(default_factory=dict)  # the simulator's
    # Of the generation in hand.
    cut_off: dict[Hashable, _Score] = field(default_factory=dict)
    contenders: list[float] = field(default_factory=list)  # a heap of their fitness, negated
    pace: list[float] = field(default_factory=list)  # the running totals of its best, in a race


class SimulatedScorer(Scorer):
    """Scores populations with a simulator.

    `contenders` is the number of programs in a generation that are sure to be scored in full. If
    `leaves` is not 0, programs are policies that use only so many leaves. With `in_parts`, each
    part of an instance is a case of its own, and nothing is cut off. Without `merges_twins`, only
    identical programs share a simulation.
    """

    def __init__(
        self,
        simulator: Simulator,
        fitness: Fitness,
        contenders: int,
        leaves: int,
        in_parts: bool,
        merges_twins: bool = True,
    ) -> None:
        self.instances = len(fitness.divisors)
        self.cases_per_instance = simulator.parts if in_parts else 1
        self._simulator, self._fitness = simulator, fitness
        self._contenders, self._leaves = contenders, leaves
        self._merges_twins = merges_twins

    def new_memory(self) -> _Memory:
        """Make an empty memory of earlier simulations."""
        return _Memory()

    def score(
        self, population: Population, memory: _Memory, until: float, exact: bool = False
    ) -> None:
        """Simulate the members that have no costs yet, until the time is up."""
        self._simulator.best_passes = memory.best_passes
        if population.scored == 0 and not exact:
            _begin_generation(memory, population.batch)
        while not population.is_scored:
            if not population.members["inherits"][population.scored]:
                self._score_member(population, population.scored, memory, exact)
            population.scored += 1
            if not seconds_left(until):
                return

    def _score_member(
        self, population: Population, index: int, memory: _Memory, exact: bool
    ) -> None:
        genome, batch = population.genome(index), population.batch
        size = length = len(genome)
        if self._leaves:
            places = np.flatnonzero(genome >> DEPTH_BITS >= FIRST_LEAF)[: self._leaves]
            genome, length = genome[places], places[-1] + 1
        if len(genome) < self._leaves:
            score = _Score(math.inf, [])
        elif exact:
            if (key := genome.tobytes()) not in memory.by_genome:
                memory.by_genome[key] = self._simulate(genome, size, batch, memory, math.inf)
            score = memory.by_genome[key]
        else:
            score = self._score_if_new(genome, size, batch, memory)
        member, costs = population.members[index], population.costs[index]
        member["fitness"], member["length"] = score.fitness, length
        costs[: len(score.costs)], costs[len(score.costs) :] = score.costs, math.inf

    def _score_if_new(self, genome: Genome, size: int, batch: Batch, memory: _Memory) -> _Score:
        """Return a twin's score, or simulate the program against the generation's contenders."""
        choices = self._simulator.behaviour(genome) if self._merges_twins else genome.tobytes()
        # A user's fitness may depend on the size.
        behaviour = choices, size if self._fitness.users_function else 0
        if score := memory.by_behaviour.get(behaviour) or memory.cut_off.get(behaviour):
            # It stays out of the contenders, or one good program would cut off all the others.
            return score
        is_full = len(memory.contenders) == self._contenders
        limit = -memory.contenders[0] if is_full else math.inf
        score = self._simulate(genome, size, batch, memory, limit)
        if score.fitness <= limit:
            memory.by_behaviour[behaviour] = score
        else:
            memory.cut_off[behaviour] = score
        if is_full:
            heapq.heappushpop(memory.contenders, -score.fitness)
        else:
            heapq.heappush(memory.contenders, -score.fitness)
        return score

    def _simulate(
        self, genome: Genome, size: int, batch: Batch, memory: _Memory, limit: float
    ) -> _Score:
        divisors, users_function = self._fitness
        scale = len(divisors) / len(batch.instances)
        if not users_function and self.cases_per_instance == 1:
            total, costs = self._race(genome, batch, memory, limit / scale)
            return _Score(math.inf if math.isnan(total) else total * scale, costs)
        passes = [self._pass_in_full(genome, each) for each in batch.instances.tolist()]
        values = np.array([value for value, _ in passes]) / divisors[batch.instances]
        parts = np.array([parts for _, parts in passes]) / divisors[batch.instances, None]
        if users_function:
            return _Score(users_function(values, batch.instances, size), parts.ravel().tolist())
        return _Score(float(np.cumsum(values)[-1]) * scale, parts.ravel().tolist())

    def _pass_in_full(self, genome: Genome, instance: int) -> tuple[float, Floats]:
        if self.cases_per_instance > 1:
            return self._simulator.cost_in_parts(genome, instance)
        cost = self._simulator.cost(genome, instance, math.inf)
        return cost, np.array([cost])

    def _race(
        self, genome: Genome, batch: Batch, memory: _Memory, limit: float
    ) -> tuple[float, list[float]]:
        """Simulate the batch until the program is sure to exceed `limit`.

        Returns the sum of cost / divisor, or an estimate above the limit, and the ratios so far.
        """
        pace = memory.pace if limit < math.inf else []
        total, totals, costs = 0.0, [], []
        for turn, instance in enumerate(batch.instances.tolist()):
            divisor = float(self._fitness.divisors[instance])
            ahead = pace[-1] - pace[turn] if pace else 0.0
            allowed = limit - (optimistic_cost(ahead, pace[-1], limit) if pace else 0.0)
            cost = self._simulator.cost(genome, instance, (allowed - total) * divisor) / divisor
            total += cost
            totals.append(total)
            costs.append(cost)
            if not total <= allowed or total == math.inf:
                if pace and pace[turn]:
                    return total + ahead * max(1.0, total / pace[turn]), costs
                return max(total + ahead, total * (len(batch.instances) / len(totals))), costs
        if self._simulator.races and (not memory.pace or total < memory.pace[-1]):
            memory.pace = totals
        return total, costs


def _begin_generation(memory: _Memory, batch: Batch) -> None:
    memory.cut_off, memory.contenders, memory.pace = {}, [], []
    if batch.number != ALL_INSTANCES or len(memory.by_behaviour) > _MOST_REMEMBERED:
        memory.by_behaviour = {}


def optimistic_cost(ahead: Any, best: float, limit: float) -> Any:
    """Estimate the least that a program in a race will pay where the best one paid `ahead`.

    We grant that it may beat the best there by as much as the best beats the limit.
    """
    return ahead * (best / limit if limit > best else 1.0)
