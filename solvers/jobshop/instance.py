"""One static job shop: a list of jobs, each with its route. It may be a flexible one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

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
NO_MACHINE = -1  # of an operation that needs none, so that any number can run at once
NOT_FIXED = -1

# A machine and the time on it, or the time on each machine that can do the operation.
Step = tuple[int, int] | Mapping[int, int]

_BY_OPERATION = ("lag", "step_release", "fixed_start", "family")
_BEYOND_PLAIN = ("options", *_BY_OPERATION, "setups", "downtime")


@dataclass(frozen=True, eq=False)
class JobShopInstance(StaticInstance):
    """A static job shop, plain or flexible.

    Operations are numbered job by job, in the order of the routes, and machines from 0. Job j has
    the operations `first[j]` to `first[j + 1] - 1`. Operation k has the options `options[k]` to
    `options[k + 1] - 1`; each takes the time `p` on its `machine`. Without `options`, operation k
    has the one option k. Jobs have release dates `r`, weights `w` and perhaps due dates `d`. Values
    are whole numbers, so costs are exact. Decimal data is stored multiplied by `time_scale` and
    `weight_scale`.

    A plain shop has none of the fields from `options` on. timing.py says how they act. Machines'
    speeds are part of `p`.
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
    options: Ints | None = None
    # By operation.
    lag: Ints | None = None  # the least time from its end to the start of the job's next
    step_release: Ints | None = None
    fixed_start: Ints | None = None  # or NOT_FIXED
    family: Ints | None = None
    # [m, a + 1, b] is machine m's set-up from family a to b, and [m, 0, b] its first one. A single
    # table serves all machines.
    setups: Ints | None = None
    downtime: Ints | None = None  # rows of machine, start and finish
    step_names: Sequence[str] = ()  # by operation, for messages

    def __post_init__(self) -> None:
        per_job = ("r", "w") if self.d is None else ("r", "w", "d")
        self._copy_whole_numbers(["first", "machine", "p", *per_job])
        self._copy_whole_numbers(self._given("options", *_BY_OPERATION))
        self._require(self.n > 0, "there are no jobs")
        self._require(np.diff(self.first).min() > 0, "a job has no operations")
        self._require(
            self.first[0] == 0
            and self.first[-1] == len(self.first_option) - 1
            and self.first_option[0] == 0
            and self.first_option[-1] == len(self.machine) == len(self.p),
            "first, machine and p disagree on the number of operations",
        )
        for column in per_job:
            self._require(len(getattr(self, column)) == self.n, f"{column} needs one value per job")
        self._require(np.diff(self.first_option).min() > 0, "an operation has no machine")
        self._require(self.machine.min() >= NO_MACHINE, "a machine's number is negative")
        self._require(self.p.min() >= 0, "a processing time is negative")
        self._require(self.r.min() >= 0, "a release date is negative")
        self._require(self.w.min() >= 0, "a weight is negative")
        self._check_operations()
        self._check_machines()
        self._look_up_objective()
        self._require(
            self.d is not None or not self.objective.needs_due_dates,
            f"{self.objective} needs due dates; give them, or choose the objective "
            f"{without_due_dates()}",
        )
        furthest = self.horizon + (0 if self.d is None else np.abs(self.d.astype(float)).max())
        weight = max(self.costs.w.sum(dtype=float), self.w.sum(dtype=float), 1)
        costliest = max(furthest, 1) ** max(self.objective.power, 1) * weight
        self._require(
            furthest < MAX_TIME and costliest < MAX_COST,
            "the values are so large that a schedule's cost could overflow",
        )

    def _given(self, *names: str) -> list[str]:
        """Return those of the named fields that are not None."""
        return [name for name in names if getattr(self, name) is not None]

    def _check_operations(self) -> None:
        if self.options is not None:
            pairs = self.operation * (self.machines + 1) + self.machine
            self._require(np.diff(np.sort(pairs)).all(), "an operation names a machine twice")
        for name in self._given(*_BY_OPERATION):
            column = getattr(self, name)
            self._require(len(column) == self.operations, f"{name} needs one value per operation")
            least = NOT_FIXED if name == "fixed_start" else 0
            self._require(column.min() >= least, f"a value of {name} is negative")

    def _check_machines(self) -> None:
        self._require((self.family is None) == (self.setups is None), "setups go with a family")
        if self.setups is not None and self.family is not None:
            self._copy_whole_numbers(["setups"], dimensions=3)
            tables, rows, families = self.setups.shape
            self._require(
                rows == families + 1 and families > self.family.max(),
                "setups need a column for each family, and one row more for a machine's first",
            )
            self._require(
                tables == 1 or tables >= self.machines, "setups need one table, or one per machine"
            )
            self._require(self.setups.min() >= 0, "a set-up time is negative")
        if self.downtime is not None:
            self._copy_whole_numbers(["downtime"], dimensions=2)
            self._require(self.downtime.shape[1] == 3, "downtime needs machine, start and finish")
            self._require(self.downtime.min(initial=0) >= 0, "a value of downtime is negative")
            _, start, finish = self.downtime.T
            self._require((start <= finish).all(), "a downtime finishes before it starts")

    @classmethod
    def of(
        cls,
        routes: Sequence[Sequence[Step]],
        d: ArrayLike | None = None,
        w: ArrayLike | None = None,
        r: ArrayLike | None = None,
        *,
        objective: str | Objective | None = None,
        name: str = "jobs",
        **fields: Any,
    ) -> "JobShopInstance":
        """Make an instance from each job's steps.

        The default objective is tardiness, or the makespan if there are no due dates.
        """
        steps = [
            [*step.items()] if isinstance(step, Mapping) else [step]
            for route in routes
            for step in route
        ]
        counts = [*map(len, steps)]
        return cls(
            name,
            first=np.cumsum([0, *map(len, routes)]),
            machine=np.array([machine for step in steps for machine, _ in step]),
            p=np.array([time for step in steps for _, time in step]),
            r=np.zeros(len(routes), np.int64) if r is None else np.asarray(r),
            w=np.ones(len(routes), np.int64) if w is None else np.asarray(w),
            d=None if d is None else np.asarray(d),
            objective=objective_named(objective or (MAKESPAN if d is None else TARDINESS)),
            options=None if set(counts) <= {1} else np.cumsum([0, *counts]),
            **fields,
        )

    @cached_property
    def is_plain(self) -> bool:
        """Whether each operation has one machine, and only its job and that machine hold it up."""
        return not self._given(*_BEYOND_PLAIN) and bool(self.machine.min() > NO_MACHINE)

    @property
    def n(self) -> int:
        """The number of jobs."""
        return len(self.first) - 1

    @property
    def operations(self) -> int:
        """The number of operations."""
        return int(self.first[-1])

    @cached_property
    def machines(self) -> int:
        """The number of machines."""
        return int(self.machine.max()) + 1

    @cached_property
    def job(self) -> Ints:
        """The job of each operation."""
        return np.repeat(np.arange(self.n), np.diff(self.first))

    @property
    def first_option(self) -> Ints:
        """Where each operation's options begin, even in a shop without any choice."""
        return np.arange(len(self.p) + 1) if self.options is None else self.options

    @cached_property
    def operation(self) -> Ints:
        """The operation of each option."""
        return np.repeat(np.arange(self.operations), np.diff(self.first_option))

    @cached_property
    def least_p(self) -> Ints:
        """Each operation's time on its quickest machine."""
        return self.p if self.options is None else np.minimum.reduceat(self.p, self.options[:-1])

    @cached_property
    def lags(self) -> Ints:
        """The lag after each operation: 0 if none is given, and after a job's last."""
        lags = np.zeros(self.operations, np.int64) if self.lag is None else self.lag.copy()
        lags[self.first[1:] - 1] = 0
        return lags

    @cached_property
    def work(self) -> Ints:
        """The least time that each job takes, without set-ups."""
        return np.add.reduceat(self.least_p + self.lags, self.first[:-1])

    @cached_property
    def horizon(self) -> float:
        """The time by which any schedule without needless waiting ends."""
        dates = [getattr(self, name) for name in self._given("r", "step_release", "fixed_start")]
        if self.downtime is not None:
            dates.append(self.downtime[:, 2])
        longest = np.maximum.reduceat(self.p, self.first_option[:-1])
        setups = 0.0 if self.setups is None else float(self.setups.max()) * self.operations
        work = longest.sum(dtype=float) + self.lags.sum(dtype=float) + setups
        return float(max(each.max(initial=0) for each in dates)) + work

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
        """A hash of the numbers and the objective, which does not depend on the name."""
        columns = [self.first, self.machine, self.p, self.r, self.w]
        if self.d is not None:
            columns.append(self.d)
        further = {name: getattr(self, name) for name in self._given(*_BEYOND_PLAIN)}
        columns += [each.ravel() for each in further.values()]
        shapes = [(name, each.shape) for name, each in further.items()]
        scales = self.time_scale, self.weight_scale
        return fingerprint_of(columns, self.n, self.objective.name, *scales, *shapes)

    @property
    def value_scale(self) -> int:
        """The factor by which a solution's value exceeds that in the file's units."""
        return self.objective.unit(self.time_scale, self.weight_scale)
