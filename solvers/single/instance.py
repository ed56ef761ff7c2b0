"""One list of jobs."""

import hashlib
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from solvers.core.arrays import Ints, whole_numbers
from solvers.core.errors import require

# No schedule may cost this much, which leaves kernels room to add a few costs in 64 bits.
MAX_COST = 2**60


@dataclass(frozen=True, eq=False)
class SingleInstance:
    """Processing times `p`, due dates `d` and weights `w` of jobs that are all ready at time 0.

    Values are whole numbers, so costs are exact. Decimal data is stored multiplied by
    `time_scale` and `weight_scale`. `T`, `R` and `family` say how it was generated, if it was.
    """

    shop = "single"
    objective = "tardiness"

    name: str
    p: Ints
    d: Ints
    w: Ints
    time_scale: int = 1
    weight_scale: int = 1
    T: float | None = None
    R: float | None = None
    family: str = ""

    def __post_init__(self) -> None:
        for column in "pdw":
            values = whole_numbers(getattr(self, column), f"{self.name}: {column}")
            object.__setattr__(self, column, values)
        require(len(self.p) > 0, f"{self.name}: there are no jobs")
        require(len(self.p) == len(self.d) == len(self.w), f"{self.name}: p, d, w differ in length")
        require(self.p.min() >= 0, f"{self.name}: a processing time is negative")
        require(self.w.min() >= 0, f"{self.name}: a weight is negative")
        horizon = self.p.sum(dtype=float) + np.abs(self.d.astype(float)).max()
        require(
            max(horizon, 1) * max(self.w.sum(dtype=float), self.n) < MAX_COST,
            f"{self.name}: the values are so large that total tardiness could overflow",
        )

    def __reduce__(self) -> tuple[type["SingleInstance"], tuple[object, ...]]:
        # Rebuilding copies the arrays. Ray's arrive read-only, which Numba would compile anew.
        return SingleInstance, tuple(getattr(self, field.name) for field in fields(self))

    @classmethod
    def of(
        cls, p: ArrayLike, d: ArrayLike, w: ArrayLike | None = None, name: str = "jobs"
    ) -> "SingleInstance":
        weights = np.ones(np.shape(p), np.int64) if w is None else np.asarray(w)
        return cls(name, np.asarray(p), np.asarray(d), weights)

    @property
    def n(self) -> int:
        return len(self.p)

    @cached_property
    def weighted(self) -> bool:
        """Whether weights differ. Equal weights only scale the unweighted problem."""
        return bool(self.w.min() != self.w.max())

    @cached_property
    def tie_order(self) -> Ints:
        """How every method breaks ties: shorter, then due sooner, then heavier, then first row."""
        return np.lexsort((-self.w, self.d, self.p))

    @cached_property
    def fingerprint(self) -> str:
        """Identifies the numbers, whatever the instance is called."""
        content = np.concatenate([self.p, self.d, self.w]).astype("<i8").tobytes()
        scales = f"{self.time_scale} {self.weight_scale}".encode()
        return hashlib.blake2b(content + scales, digest_size=16).hexdigest()

    @property
    def value_scale(self) -> int:
        return self.time_scale * self.weight_scale
