"""One static job shop: a list of jobs, each with its route."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from solvers.core.arrays import Ints
from solvers.core.objective import (
    MAKESPAN,
    TARDINESS,
    Costs,
    Objective,
    objective_named,
    without_due_dates,
)
from solvers.core.static import MAX_COST, StaticInstance, fingerprint_of

# Dispatching keeps its clock in floating point, where whole numbers are exact up to here.
MAX_TIME = 2**53


@dataclass(frozen=True, eq=False)
class JobShopInstance(StaticInstance):
    """Operations are numbered job by job, in the order of the routes, and machines from 0.

    Job j has the operations `first[j]` to `first[j + 1] - 1`; each takes the time `p` on its
    `machine`. Jobs have release dates `r`, weights `w` and perhaps due dates `d`. Values are whole
    numbers, so costs are exact. Decimal data is stored multiplied by `time_scale` and
    `weight_scale`.
    """

    shop = "jobshop"
    T = None
    R = None
    averaged_over = 1  # a value is a pass's whole cost, unlike some of a stream's

    first: Ints
    machine: Ints
    p: Ints
    r: Ints
    w: Ints
    d: Ints | None
    objective: Objective
    time_scale: int = 1
    weight_scale: int = 1

    def __post_init__(self) -> None:
        per_job = ("r", "w") if self.d is None else ("r", "w", "d")
        self._own_whole_numbers(["first", "machine", "p", *per_job])
        self._require(self.n > 0, "there are no jobs")
        self._require(np.diff(self.first).min() > 0, "a job has no operations")
        self._require(
            self.first[0] == 0 and self.first[-1] == len(self.machine) == len(self.p),
            "first, machine and p disagree on the number of operations",
        )
        for column in per_job:
            self._require(len(getattr(self, column)) == self.n, f"{column} needs one value per job")
        self._require(self.machine.min() >= 0, "a machine's number is negative")
        self._require(self.p.min() >= 0, "a processing time is negative")
        self._require(self.r.min() >= 0, "a release date is negative")
        self._require(self.w.min() >= 0, "a weight is negative")
        self._look_up_objective()
        self._require(
            self.d is not None or not self.objective.needs_due_dates,
            f"{self.objective} needs due dates; give them, or choose the objective "
            f"{without_due_dates()}",
        )
        furthest = 0 if self.d is None else np.abs(self.d.astype(float)).max()
        horizon = self.p.sum(dtype=float) + self.r.max() + furthest
        weight = max(self.costs.w.sum(dtype=float), self.w.sum(dtype=float), 1)
        costliest = max(horizon, 1) ** max(self.objective.power, 1) * weight
        self._require(
            horizon < MAX_TIME and costliest < MAX_COST,
            "the values are so large that a schedule's cost could overflow",
        )

    @classmethod
    def of(
        cls,
        routes: Sequence[Sequence[tuple[int, int]]],
        d: ArrayLike | None = None,
        w: ArrayLike | None = None,
        r: ArrayLike | None = None,
        *,
        objective: str | Objective | None = None,
        name: str = "jobs",
        time_scale: int = 1,
        weight_scale: int = 1,
    ) -> "JobShopInstance":
        """From each job's (machine, time) pairs. Without due dates the default is the makespan."""
        return cls(
            name,
            first=np.cumsum([0, *map(len, routes)]),
            machine=np.array([machine for route in routes for machine, _ in route]),
            p=np.array([time for route in routes for _, time in route]),
            r=np.zeros(len(routes), np.int64) if r is None else np.asarray(r),
            w=np.ones(len(routes), np.int64) if w is None else np.asarray(w),
            d=None if d is None else np.asarray(d),
            objective=objective_named(objective or (MAKESPAN if d is None else TARDINESS)),
            time_scale=time_scale,
            weight_scale=weight_scale,
        )

    @property
    def n(self) -> int:
        """The number of jobs."""
        return len(self.first) - 1

    @property
    def operations(self) -> int:
        """The number of operations."""
        return len(self.p)

    @cached_property
    def machines(self) -> int:
        """The number of machines."""
        return int(self.machine.max()) + 1

    @cached_property
    def job(self) -> Ints:
        """The job of each operation."""
        return np.repeat(np.arange(self.n), np.diff(self.first))

    @cached_property
    def work(self) -> Ints:
        """The total processing time of each job."""
        return np.add.reduceat(self.p, self.first[:-1])

    @cached_property
    def costs(self) -> Costs:
        """The objective, applied to these jobs."""
        return self.objective.costs(self.r, self.d, self.w)

    @cached_property
    def weighted(self) -> bool:
        """Whether weights differ and count."""
        return self.objective.weighted and bool(self.w.min() != self.w.max())

    @cached_property
    def fingerprint(self) -> str:
        """Identifies the numbers and the objective, whatever the instance is called."""
        columns = [self.first, self.machine, self.p, self.r, self.w]
        columns += [] if self.d is None else [self.d]
        scales = self.time_scale, self.weight_scale
        return fingerprint_of(columns, self.n, self.objective.name, *scales)

    @property
    def value_scale(self) -> int:
        """How many times the file's own a solution's value is."""
        return self.objective.unit(self.time_scale, self.weight_scale)
