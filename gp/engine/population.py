"""A generation of programs with their costs, and the batch of instances that it is scored on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gp.trees.genome import Genome
from solvers.core.arrays import Floats, Ints, Records, record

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
