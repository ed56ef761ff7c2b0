"""What a run remembers of its generations: their curves, and their best programs."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from gp.engine.population import ALL_INSTANCES, Population
from gp.engine.search_space import SearchSpace
from gp.trees.genome import Genome
from solvers.core.arrays import Floats, Ints, Records
from solvers.core.compiled import kernel
from solvers.core.stopwatch import processor_seconds

CURVES = ("best_so_far", "best_fitness", "mean_fitness", "mean_size", "best_size")


class Scored(NamedTuple):
    """A program with its fitness."""

    genome: Genome
    fitness: float


class Archive:
    """Keeps every program that was ever on the front of size against fitness.

    With `rotate`, fitnesses of different generations cannot be compared. It then keeps the given
    programs and each generation's champion.
    """

    def __init__(self, space: SearchSpace, rotate: bool) -> None:
        self.entries: list[Scored] = []
        self.history: list[tuple[float, ...]] = []  # each generation's values of CURVES
        self.champions: list[tuple[Genome, float]] = []  # each one's fittest, and when it was found
        self.evaluations = 0
        self._rotate, self._given = rotate, len(space.given)
        # The best fitness so far within each size; a single one if size is no objective.
        self._front = np.full(1 if space.leaves else space.grammar.max_size + 1, math.inf)

    def record(self, population: Population, rescore: Callable[[list[Genome]], Floats]) -> None:
        """Add a scored generation. `rescore` gives programs' fitness on all instances."""
        members = population.members
        given = 0 if self.history else min(self._given, len(members))
        notable = _notable(members, given, len(self._front))
        fitness = members["fitness"][notable]
        if population.batch.number != ALL_INSTANCES and not self._rotate:
            fitness = rescore([population.genome(index) for index in notable.tolist()])
        wanted = _join_front(self._front, members, notable, fitness)
        if self._rotate:
            wanted[:] = False
            wanted[:given] = wanted[-1] = True
        elif not self.entries:
            wanted[0] = True  # even if all are hopeless, a run must have a result
        for place in wanted.nonzero()[0].tolist():
            self.entries.append(Scored(population.program(notable[place]), float(fitness[place])))
        self.history.append(_curves(members, self._front))
        self.champions.append((population.program(notable[-1]), processor_seconds()))
        self.evaluations += len(members)

    def curves(self) -> dict[str, list[float]]:
        """Return each curve's values by generation.

        `best_so_far` is left out under `rotate`, where it would only show the luckiest batch.
        """
        curves = dict(zip(CURVES, map(list, zip(*self.history, strict=True)), strict=True))
        if self._rotate:
            del curves["best_so_far"]
        return curves

    def finalists(self, last: Population) -> list[Genome]:
        """List the programs among which the result is chosen, with the favourite first."""
        if self._rotate:
            leaders = _notable(last.members, 0, len(self._front)).tolist()
            genomes = [*(entry.genome for entry in self.entries), *map(last.program, leaders)]
            distinct = {genome.tobytes(): genome for genome in reversed(genomes)}
            return list(distinct.values())
        front = self.front(self.entries)
        ranked = [self.best(self.entries), *front, *reversed(_record_holders(self.entries))]
        return [entry.genome for entry in ranked]

    def front(self, entries: Sequence[Scored]) -> list[Scored]:
        """Return the entries that no other beats in both size and fitness, smallest first."""
        if len(self._front) == 1:
            return []
        return _record_holders(
            sorted(entries, key=lambda entry: (len(entry.genome), entry.fitness))
        )

    def best(self, entries: Sequence[Scored]) -> Scored:
        """Return the fittest entry. A tie goes to the smallest or, among policies, to the first."""
        return (self.front(entries) or _record_holders(entries))[-1]


def _record_holders(entries: Sequence[Scored]) -> list[Scored]:
    """Return the entries that are fitter than all before them."""
    holders = [entries[0]]
    for entry in entries:
        if entry.fitness < holders[-1].fitness:
            holders.append(entry)
    return holders


@kernel
def _notable(members: Records, given: int, sizes: int) -> Ints:
    """List the first `given` members, and then those unbeaten in both size and fitness."""
    largest = 0
    for index in range(len(members)):
        largest = max(largest, min(members[index].size, sizes - 1))
    leaders, notable = np.empty(largest + 1, np.int64), np.empty(given + largest + 1, np.int64)
    for size in range(largest + 1):
        leaders[size] = -1
    for index in range(len(members)):
        size = min(members[index].size, largest)
        if leaders[size] < 0 or members[index].fitness < members[leaders[size]].fitness:
            leaders[size] = index
    for index in range(given):
        notable[index] = index
    count, best, notable[given] = given, math.inf, 0
    for leader in leaders:
        if leader >= 0 and members[leader].fitness < best:
            best, notable[count] = members[leader].fitness, leader
            count += 1
    return notable[: max(count, given + 1)]


@kernel
def _join_front(front: Floats, members: Records, notable: Ints, fitness: Floats) -> Records:
    """Bring the front up to date. Returns which of the notable members have moved it."""
    moved = np.empty(len(notable), np.bool_)
    for place in range(len(notable)):
        first = at = min(members[notable[place]].size, len(front) - 1)
        while at < len(front) and fitness[place] < front[at]:
            front[at] = fitness[place]
            at += 1
        moved[place] = at > first
    return moved


@kernel
def _curves(members: Records, front: Floats) -> tuple[float, ...]:
    """Compute a generation's values of CURVES.

    Infinite fitnesses stay out of the mean. If all are infinite, the best so far stands in.
    """
    best, total, sizes, finite = members[0], 0.0, 0, 0
    for index in range(len(members)):
        member = members[index]
        sizes += member.size
        if member.fitness < math.inf:
            total, finite = total + member.fitness, finite + 1
        if member.fitness < best.fitness or (
            member.fitness == best.fitness and member.size < best.size
        ):
            best = member
    so_far = front[len(front) - 1]
    fittest, mean = (best.fitness, total / finite) if finite else (so_far, so_far)
    return so_far, fittest, mean, sizes / len(members), float(best.size)
