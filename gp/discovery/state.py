"""The state of a run of `discover`."""

import math
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from gp.discovery.terms import WeightedSum
from gp.trees.expression import Expression
from solvers.core.arrays import Floats

_SURELY = 3.0  # standard errors


class ValidatedRule(NamedTuple):
    """A rule with its fitness on the validation instances."""

    rule: WeightedSum
    shares: Floats  # what each instance adds to it
    importances: Floats  # of its terms; none if it was given, or validated in the middle of a fit
    processor_seconds: float = 0.0  # that the run had taken by then

    @property
    def fitness(self) -> float:
        """The sum of the instances' shares, or infinity if any is undefined."""
        total = float(self.shares.sum())
        return math.inf if math.isnan(total) else total

    def is_surely_worse(self, other: "ValidatedRule") -> bool:
        """Whether this rule trails the other by more than the luck of the instances explains."""
        if math.inf in (self.fitness, other.fitness):
            return self.fitness > other.fitness
        gaps = self.shares - other.shares
        return bool(gaps.mean() > _SURELY * gaps.std() / math.sqrt(len(gaps)))


@dataclass(eq=False)
class DiscoveryState:
    """The state of a run, which a checkpoint holds. Lists of factors are by kind of decision."""

    rule: WeightedSum
    counts: dict[str, int]  # of instances, by split
    steps: int = 0
    passes: int = 0
    work: float = 0.0
    seconds: float = 0.0  # that the work took
    work_of_a_pass: float = 0.0
    factors: list[list[Expression]] = field(default_factory=list)  # of single terminals
    promising: list[list[Expression]] = field(default_factory=list)  # in the last screening
    fisher: Floats = field(default_factory=partial(np.empty, (0, 0)))
    iterates: list[Floats] = field(default_factory=list)  # the weights after each step of this fit
    last_stable: WeightedSum | None = None  # the last rule of this fit that had a stable pass
    direction: Floats = field(default_factory=partial(np.empty, 0))  # of the last step
    has_switched: bool = False  # from noisy passes to shaken weights
    caution: float = 1.0  # what steps are divided by, after rounds that had to be undone
    stride: float = 1.0  # how many times the usual distance a step goes
    validated: list[ValidatedRule] = field(default_factory=list)
