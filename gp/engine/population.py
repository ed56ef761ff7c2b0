"""A generation of programs with their costs, and the batch of instances that it is scored on."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gp.engine.parameters import Parameters
from gp.trees.genome import Genome
from solvers.core.arrays import Floats, Ints, Records, record
from solvers.core.compiled import kernel
from solvers.core.rng import Rng, below

# `length` counts the nodes that matter, among which operators pick theirs. A member that
# `inherits` is a copy of a parent on the same instances, and needs no scoring.
MEMBER = record(
    start=np.int64, size=np.int64, length=np.int64, fitness=np.float64, inherits=np.int64
)
ALL_INSTANCES = 0


class Batch(NamedTuple):
    """The instances that a generation is scored on. Batches with the same number are the same."""

    number: int
    instances: Ints

    @classmethod
    def of_all(cls, count: int) -> "Batch":
        """Make the batch that holds every instance."""
        return cls(ALL_INSTANCES, np.arange(count))


@dataclass(eq=False)
class Population:
    """A generation, whose programs are laid end to end in `nodes`.

    The first `scored` members have their fitness.
    """

    nodes: Genome
    members: Records
    batch: Batch
    costs: Floats  # a row for each member and a column for each case, on the scale of fitness
    scored: int = 0

    @classmethod
    def of(cls, genomes: Sequence[Genome], batch: Batch, cases: int) -> "Population":
        """Make a population of these programs, which is not yet scored."""
        members, sizes = np.zeros(len(genomes), MEMBER), [len(genome) for genome in genomes]
        members["size"], members["start"] = sizes, np.cumsum(sizes) - sizes
        nodes = np.concatenate([np.empty(0, np.int32), *genomes])
        return cls(nodes, members, batch, np.empty((len(genomes), cases)))

    def __len__(self) -> int:
        return len(self.members)

    @property
    def is_scored(self) -> bool:
        """Whether every member has its costs."""
        return self.scored == len(self.members)

    def genome(self, index: int) -> Genome:
        """Return a copy of one member's nodes."""
        start, size, *_ = self.members.item(index)
        return self.nodes[start : start + size].copy()

    def program(self, index: int) -> Genome:
        """Return a copy of the member's nodes that matter: all, but for a policy's spare leaves."""
        start, _, length, *_ = self.members.item(index)
        return self.nodes[start : start + length].copy()

    def only(self, rows: Ints) -> "Population":
        """Make a population of these scored members, in this order."""
        kept = Population.of([self.genome(row) for row in rows.tolist()], self.batch, 0)
        for field in "length", "fitness":
            kept.members[field] = self.members[field][rows]
        return replace(kept, costs=self.costs[rows], scored=len(rows))

    def scored_part(self) -> "Population":
        """Make a population of the members that have been scored."""
        return replace(self, members=self.members[: self.scored], costs=self.costs[: self.scored])


class Batches:
    """Chooses each generation's training instances.

    That is all of them, or `gp.batch_size` of them, at random or in rotation.
    """

    def __init__(self, parameters: Parameters, instances: int) -> None:
        self.size = min(parameters.batch_size or instances, instances)
        self._rotate = parameters.rotate
        self._order = np.arange(instances)

    def draw(self, generation: int, rng: Rng) -> Batch:
        """Choose the instances that this generation meets."""
        order, count = self._order, len(self._order)
        if self.size == count:
            return Batch(ALL_INSTANCES, order)
        if self._rotate:
            # Instances come class by class, so an even spread gives a batch some of each.
            spread = np.arange(self.size) * count // self.size
            return Batch(generation + 1, (generation * _stride(count) + spread) % count)
        _shuffle_first(order, self.size, rng)
        return Batch(generation + 1, order[: self.size].copy())


def _stride(count: int) -> int:
    """Return a step near the golden ratio, which reaches every instance and mixes the classes."""
    return next(
        step for step in itertools.count(round(0.618 * count)) if math.gcd(step, count) == 1
    )


@kernel
def _shuffle_first(order: Ints, count: int, rng: Rng) -> None:
    for i in range(count):
        j = i + below(rng, len(order) - i)
        order[i], order[j] = order[j], order[i]
