"""An instance of the parallel-machine problem: a list of jobs, and the machines that run them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solvers.core.arrays import Ints
from solvers.core.objective import TARDINESS, Costs, Objective
from solvers.core.static import MAX_COST, StaticInstance, fingerprint_of
from solvers.single.instance import SingleInstance

IDLE = -1  # The row of `setups` for a machine that has run nothing yet.
_PER_JOB = ("p", "d", "w", "r", "family", "own_setup")


class ParallelJobs(NamedTuple):
    """An instance as rules and kernels see it."""

    p: Ints
    due: Ints
    w: Ints
    r: Ints
    family: Ints
    setups: Ints
    own_setup: Ints


@dataclass(frozen=True, eq=False)
class ParallelInstance(StaticInstance):
    """Jobs with processing times `p`, due dates `d`, weights `w` and release dates `r`.

    The set-up when job j follows job i is `setups[family[i], family[j]] + own_setup[j]`. The table
    has a column for each family, and one row more: the last is for an idle machine. A set-up may
    run before its job is released.

    Values are whole numbers, so costs are exact. Decimal data is stored multiplied by
    `time_scale` and `weight_scale`. `T` and `R` are the generator's parameters, where known.
    """

    shop = "parallel"

    p: Ints
    d: Ints
    w: Ints
    r: Ints
    family: Ints
    setups: Ints
    own_setup: Ints
    machines: int = 1
    objective: Objective = TARDINESS
    time_scale: int = 1
    weight_scale: int = 1
    T: float | None = None
    R: float | None = None

    def __post_init__(self) -> None:
        self._copy_whole_numbers(_PER_JOB)
        self._copy_whole_numbers(["setups"], dimensions=2)
        self._require(self.n > 0, "there are no jobs")
        for column in _PER_JOB:
            self._require(len(getattr(self, column)) == self.n, f"p and {column} differ in length")
        self._require(
            isinstance(self.machines, int | np.integer) and self.machines >= 1,
            f"machines must be a whole number from 1, not {self.machines!r}",
        )
        object.__setattr__(self, "machines", int(self.machines))
        self._look_up_objective()
        self._check_families()
        self._check_values()

    def _check_families(self) -> None:
        rows, families = self.setups.shape
        self._require(
            rows == families + 1,
            f"the set-ups of {families} families need {families + 1} rows, the last for an idle "
            f"machine, not {rows}",
        )
        self._require(
            self.family.min() >= 0 and self.family.max() < families,
            f"a job's family is not among the {families} that have set-ups",
        )

    def _check_values(self) -> None:
        self._require(self.p.min() >= 0, "a processing time is negative")
        self._require(self.w.min() >= 0, "a weight is negative")
        self._require(self.r.min() >= 0, "a release date is negative")
        self._require(min(self.setups.min(), self.own_setup.min()) >= 0, "a set-up is negative")
        horizon = self.horizon + np.abs(self.d.astype(float)).max()
        self._require(
            max(horizon, 1) ** max(self.objective.power, 1) * max(self.w.sum(dtype=float), self.n)
            < MAX_COST,
            f"the values are so large that the {self.objective} could overflow",
        )

    @classmethod
    def of(
        cls,
        p: ArrayLike,
        d: ArrayLike | None = None,
        w: ArrayLike | None = None,
        *,
        r: ArrayLike | None = None,
        family: ArrayLike | None = None,
        setups: ArrayLike | None = None,
        own_setup: ArrayLike | None = None,
        name: str = "jobs",
        **others: Any,
    ) -> "ParallelInstance":
        """Make an instance from plain lists.

        What is left out is 0, but weights are 1. Without `family`, the table of set-ups is by job.
        """
        zeros = np.zeros(np.shape(p), np.int64)
        if setups is None:
            family = zeros
        elif family is None:
            family = np.arange(zeros.size)
        return cls(
            name,
            p=np.asarray(p),
            d=zeros if d is None else np.asarray(d),
            w=zeros + 1 if w is None else np.asarray(w),
            r=zeros if r is None else np.asarray(r),
            family=np.asarray(family),
            setups=np.zeros((2, 1), np.int64) if setups is None else np.asarray(setups),
            own_setup=zeros if own_setup is None else np.asarray(own_setup),
            **others,
        )

    @classmethod
    def like(cls, single: SingleInstance, **others: Any) -> "ParallelInstance":
        """Make an instance of the jobs of a one-machine list, with whatever else `of` takes."""
        kept = ("name", "p", "d", "w", "time_scale", "weight_scale", "T", "R")
        return cls.of(**{key: getattr(single, key) for key in kept} | others)

    @property
    def n(self) -> int:
        """The number of jobs."""
        return len(self.p)

    @property
    def usable_machines(self) -> int:
        """The number of machines, but no more than there are jobs."""
        return min(self.machines, self.n)

    @cached_property
    def horizon(self) -> int:
        """About the latest that a job can finish, if no machine idles without need."""
        times = (self.p, self.own_setup, self.setups.max(axis=0)[self.family])
        return int(self.r.max()) + int(sum(column.sum(dtype=float) for column in times))

    @cached_property
    def weighted(self) -> bool:
        """Whether weights differ. Equal weights only scale the unweighted problem."""
        return bool(self.w.min() != self.w.max())

    @cached_property
    def has_releases(self) -> bool:
        """Whether any job is released after the start."""
        return bool(self.r.any())

    @cached_property
    def has_setups(self) -> bool:
        """Whether any set-up takes time."""
        return bool(self.setups.any() or self.own_setup.any())

    @property
    def is_one_plain_machine(self) -> bool:
        """Whether there is one machine, with no release dates and no set-ups."""
        return self.machines == 1 and not self.has_releases and not self.has_setups

    @cached_property
    def mean_setup(self) -> float:
        """The mean set-up over all pairs of different jobs."""
        sizes = np.bincount(self.family, minlength=self.setups.shape[1]).astype(float)
        between = self.setups[:IDLE]
        total = np.einsum("i,ij,j", sizes, between, sizes) - sizes @ between.diagonal()
        return float(total / max(1, self.n * (self.n - 1)) + self.own_setup.mean())

    @cached_property
    def jobs(self) -> ParallelJobs:
        """The jobs as rules and kernels see them.

        If the objective has no use for due dates, each job is due at its release.
        """
        due = self.d if self.objective.needs_due_dates else self.r
        return ParallelJobs(
            self.p, due, self.costs.w, self.r, self.family, self.setups, self.own_setup
        )

    @cached_property
    def costs(self) -> Costs:
        """The objective, applied to these jobs."""
        return self.objective.costs(self.r, self.d, self.w)

    @cached_property
    def tie_order(self) -> Ints:
        """The jobs in the order that breaks ties: shorter, due sooner, heavier, listed first."""
        return np.lexsort((-self.jobs.w, self.jobs.due, self.p))

    @cached_property
    def tie_rank(self) -> Ints:
        """Each job's place in `tie_order`."""
        return np.argsort(self.tie_order)

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the instance's numbers, which does not depend on its name."""
        arrays = [getattr(self, column) for column in _PER_JOB] + [self.setups.ravel()]
        scales = self.time_scale, self.weight_scale
        return fingerprint_of(arrays, self.n, self.machines, self.objective.name, *scales)

    @property
    def value_scale(self) -> int:
        """The factor by which a solution's value exceeds that in the file's units."""
        return self.objective.unit(self.time_scale, self.weight_scale)
