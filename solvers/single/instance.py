"""An instance of the one-machine problem: a list of jobs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from solvers.core.arrays import Ints
from solvers.core.objective import TARDINESS
from solvers.core.static import MAX_COST, StaticInstance, fingerprint_of


@dataclass(frozen=True, eq=False)
class SingleInstance(StaticInstance):
    """Processing times `p`, due dates `d` and weights `w` of jobs that are all ready at time 0.

    Values are whole numbers, so costs are exact. Decimal data is stored multiplied by
    `time_scale` and `weight_scale`. `T`, `R` and `family` say how it was generated, if it was.
    """

    shop = "single"
    objective = TARDINESS

    p: Ints
    d: Ints
    w: Ints
    time_scale: int = 1
    weight_scale: int = 1
    T: float | None = None
    R: float | None = None
    family: str = ""

    def __post_init__(self) -> None:
        self._copy_whole_numbers("pdw")
        self._require(len(self.p) > 0, "there are no jobs")
        self._require(len(self.p) == len(self.d) == len(self.w), "p, d, w differ in length")
        self._require(self.p.min() >= 0, "a processing time is negative")
        self._require(self.w.min() >= 0, "a weight is negative")
        horizon = self.p.sum(dtype=float) + np.abs(self.d.astype(float)).max()
        self._require(
            max(horizon, 1) * max(self.w.sum(dtype=float), self.n) < MAX_COST,
            "the values are so large that total tardiness could overflow",
        )

    @classmethod
    def of(
        cls, p: ArrayLike, d: ArrayLike, w: ArrayLike | None = None, name: str = "jobs"
    ) -> "SingleInstance":
        """Make an instance from plain lists. Weights are 1 unless given."""
        weights = np.ones(np.shape(p), np.int64) if w is None else np.asarray(w)
        return cls(name, np.asarray(p), np.asarray(d), weights)

    @property
    def n(self) -> int:
        """The number of jobs."""
        return len(self.p)

    @cached_property
    def weighted(self) -> bool:
        """Whether weights differ. Equal weights only scale the unweighted problem."""
        return bool(self.w.min() != self.w.max())

    @cached_property
    def tie_order(self) -> Ints:
        """The jobs in the order that breaks ties: shorter, due sooner, heavier, listed first."""
        return np.lexsort((-self.w, self.d, self.p))

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the instance's numbers, which does not depend on its name."""
        return fingerprint_of([self.p, self.d, self.w], self.time_scale, self.weight_scale)

    @property
    def value_scale(self) -> int:
        """The factor by which a solution's value exceeds that in the file's units."""
        return self.time_scale * self.weight_scale
