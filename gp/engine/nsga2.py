"""Genetic programming for several objectives, by NSGA-II (Deb et al. 2002).

Parents and children compete for the places in the next generation. They are ranked by front, and
within a front by crowding distance. A member's `fitness` is its first objective.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from gp.engine.archive import Archive
from gp.engine.evolution import Evolution, Evolved, State, on_all_instances
from gp.engine.pareto import crowded_order, is_unbeaten
from gp.engine.population import ALL_INSTANCES, Population
from gp.engine.scoring import Scorer
from gp.engine.selection import NOBODY, Parents
from gp.trees.genome import Genome
from solvers.core.arrays import Floats, Ints
from solvers.core.clock import seconds_left


class ObjectivesScorer(Scorer):
    """Gives each member a cost for every objective on every instance of its batch.

    `passes(genome, instances)` has a row for each of those, and a column for each objective.
    """

    def __init__(
        self, passes: Callable[[Genome, Ints], Floats], instances: int, objectives: int
    ) -> None:
        self.instances, self.cases_per_instance = instances, objectives
        self._passes = passes

    def score(self, population: Population, memory: Any, until: float, exact: bool = False) -> None:
        """Give the members their costs under each objective, until the time is up."""
        known: dict[bytes, Floats] = {}
        while not population.is_scored:
            member = population.members[population.scored]
            if not member["inherits"]:
                genome = population.genome(population.scored)
                if (key := genome.tobytes()) not in known:
                    known[key] = self._passes(genome, population.batch.instances)
                population.costs[population.scored] = known[key].ravel()
                member["fitness"], member["length"] = known[key][:, 0].mean(), len(genome)
            population.scored += 1
            if not seconds_left(until):
                return


class Nsga2(Evolution):
    """One run of NSGA-II, whose result is a front. Both its scorers are ObjectivesScorers."""

    def _next_generation(self, state: State) -> Population:
        """Breed children, and return them together with their parents."""
        old = state.population
        # The population is in order of merit, so a tournament goes to the earliest member.
        parents = Parents(elite=NOBODY, pairs=NOBODY, scores=np.arange(len(old), dtype=float))
        batch = state.batches.draw(state.generation + 1, state.rng)
        children = self.variation(old, parents, batch, state.rng)
        children.members["start"] += len(old.nodes)
        members = np.concatenate([old.members, children.members])
        members["inherits"][: len(old)] = batch.number == ALL_INSTANCES
        nodes = np.concatenate([old.nodes, children.nodes])
        return Population(nodes, members, batch, np.concatenate([old.costs, children.costs]))

    def _end_generation(self, state: State) -> None:
        """Keep the better half. Programs with a smaller twin come last, or they would fill it."""
        points = _points(state.population)
        distinct = _distinct(state.population)
        twins = np.delete(np.arange(len(points)), distinct)
        order = np.append(distinct[crowded_order(points[distinct])], twins)
        state.population = state.population.only(order[: self.parameters.population_size])
        super()._end_generation(state)

    def _finalists(self, state: State) -> Population:
        last = state.population
        genomes = [last.genome(row) for row in np.sort(_distinct(last)).tolist()]
        return on_all_instances(genomes, self.validation or self.training)

    def _result(self, archive: Archive, finalists: Population) -> Evolved:
        """Return the finalists that none dominates, in the order of their first objective."""
        rows = _distinct(finalists)
        rows = rows[is_unbeaten(_points(finalists)[rows])]
        front = tuple(finalists.genome(row) for row in rows.tolist())
        return Evolved(
            front[0], archive.evaluations, archive.curves(), [], archive.champions, front
        )


def _points(population: Population) -> Floats:
    """Return each member's mean cost in each objective."""
    instances = len(population.batch.instances)
    return population.costs.reshape(len(population), instances, -1).mean(axis=1)


def _distinct(population: Population) -> Ints:
    """Return the row of the smallest member at each point, ordered by the first objective."""
    by_size = np.argsort(population.members["size"], kind="stable")
    _, first = np.unique(_points(population)[by_size], axis=0, return_index=True)
    return by_size[first]
