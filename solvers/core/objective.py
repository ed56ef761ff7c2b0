"""What a schedule costs. Each objective is one class, and all shops and solvers work from it."""

import copy
from collections.abc import Mapping
from enum import Enum
from typing import Any, Literal, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from solvers.core.compiled import borrowing
from solvers.core.errors import InputError, require

Column = NDArray[Any]  # by job
Choice = TypeVar("Choice")

# By name. A subclass of Objective enters itself.
OBJECTIVES: dict[str, "Objective"] = {}


class Since(Enum):
    """The moment from which a job's delay counts."""

    DUE_DATE = "due date"
    RELEASE = "release date"
    START = "time 0"


class Objective:
    """The cost of a schedule, as the sum or the maximum of its jobs' costs.

    A job j that ends at C_j has the delay max(0, C_j − o_j), where `since` says what o_j is. It
    costs nothing without a delay, and otherwise

        w_j × delay ** power.

    So no job gains by ending later and no cost is negative, which every solver relies on.
    """

    name: str  # in configs, flags and stored results
    label: str  # in sentences, as in "mean flow time"
    since: Since
    power: Literal[0, 1, 2] = 1  # 0 counts the delayed jobs. A value's unit is time ** power
    weighted = True  # if not, every w_j is 1
    is_max = False  # the costliest job counts, instead of the sum

    def __init_subclass__(cls) -> None:
        for attribute in "name", "label", "since":
            require(hasattr(cls, attribute), f"the objective {cls.__name__} has no `{attribute}`")
        require(cls.name not in OBJECTIVES, f"there is an objective named {cls.name!r} already")
        require(cls.power in (0, 1, 2), f"{cls.name}: power is 0, 1 or 2, not {cls.power!r}")
        OBJECTIVES[cls.name] = cls()

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"<objective {self.name}>"

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash(self.name)

    def variant(self, **attributes: object) -> Self:
        """Return a copy with other attributes, such as `weighted=False`.

        The copy is not entered in OBJECTIVES.
        """
        other = copy.copy(self)
        vars(other).update(attributes)
        return other

    @property
    def needs_due_dates(self) -> bool:
        """Whether costs count from the due dates."""
        return self.since is Since.DUE_DATE

    @property
    def is_total(self) -> bool:
        """Whether the objective adds up times, as opposed to counting jobs or taking a maximum."""
        return not self.is_max and self.power > 0

    @property
    def punishes_long_stays(self) -> bool:
        """Whether a job grows more urgent the longer ago it was released."""
        return self.since is Since.RELEASE and (self.is_max or self.power > 1)

    def costs(self, r: Column, d: Column | None, w: Column) -> "Costs":
        """Apply the objective to jobs with these release dates, due dates and weights."""
        origin = {Since.DUE_DATE: d, Since.RELEASE: r, Since.START: np.zeros_like(r)}[self.since]
        assert origin is not None, "instances refuse an objective whose due dates they lack"
        return Costs(origin, w if self.weighted else np.ones_like(w), self.power, self.is_max)

    def unit(self, time: Any, weight: Any) -> Any:
        """Return what a job of this weight costs if it is delayed by this time.

        Given the scales of times and weights, the result is the scale of values.
        """
        return time**self.power * (weight if self.weighted else 1)

    def heading(self, has_weights: bool) -> str:
        """Return the label of the value in a plan's summary, such as "Total weighted flow time"."""
        words = f"weighted {self.label}" if has_weights and self.weighted else self.label
        return (f"total {words}" if self.is_total else words).capitalize()

    def nearest(self, choices: Mapping["Objective", Choice]) -> Choice:
        """Return a table's entry for this objective, or else for the first that is most like it.

        Solvers choose their rules and settings in this way, so they need no entry for a new
        objective.
        """

        def likeness(other: Objective) -> tuple[bool, ...]:
            traits = "name", "needs_due_dates", "is_max", "since", "power"
            return tuple(getattr(other, trait) == getattr(self, trait) for trait in traits)

        return choices[max(choices, key=likeness)]


class Tardiness(Objective):
    """Total weighted tardiness: Σ w_j max(0, C_j − d_j)."""

    name = "tardiness"
    label = "tardiness"
    since = Since.DUE_DATE


class Makespan(Objective):
    """The time at which the last job ends: max C_j."""

    name = "makespan"
    label = "makespan"
    since = Since.START
    weighted = False
    is_max = True


class Flowtime(Objective):
    """Total weighted flow time: Σ w_j (C_j − r_j)."""

    name = "flowtime"
    label = "flow time"
    since = Since.RELEASE


class TardyJobs(Objective):
    """The weighted number of tardy jobs: Σ w_j over the jobs with C_j > d_j."""

    name = "tardy_jobs"
    label = "number of tardy jobs"
    since = Since.DUE_DATE
    power = 0


class MaxTardiness(Objective):
    """The greatest tardiness of any job: max max(0, C_j − d_j)."""

    name = "max_tardiness"
    label = "maximum tardiness"
    since = Since.DUE_DATE
    weighted = False
    is_max = True


class MaxFlowtime(Objective):
    """The longest that any job stays in the shop: max (C_j − r_j)."""

    name = "max_flowtime"
    label = "maximum flow time"
    since = Since.RELEASE
    weighted = False
    is_max = True


TARDINESS, MAKESPAN, FLOWTIME = Tardiness(), Makespan(), Flowtime()
TARDY_JOBS, MAX_TARDINESS, MAX_FLOWTIME = TardyJobs(), MaxTardiness(), MaxFlowtime()


def objective_named(name: str | Objective) -> Objective:
    """Return the objective that a config or a flag names. An `Objective` is returned as it is."""
    if isinstance(name, Objective):
        return name
    if name not in [*OBJECTIVES]:
        raise InputError(f"unknown objective {name!r}; choose {', '.join(OBJECTIVES)}")
    return OBJECTIVES[name]


def without_due_dates() -> str:
    """List the objectives that need no due dates, for a message."""
    *others, last = (name for name, each in OBJECTIVES.items() if not each.needs_due_dates)
    return f"{', '.join(others)} or {last}"


class Costs(NamedTuple):
    """An objective applied to some jobs, in a form that kernels can take too."""

    origin: Column  # from when each job's delay counts
    w: Column
    power: int
    is_max: bool

    def of_jobs(self, finish: Column) -> Column:
        """Return each job's cost, given when it ends."""
        delay = np.maximum(finish - self.origin, 0)
        return self.w * (delay**self.power if self.power else delay > 0)

    def value(self, finish: Column) -> Any:
        """Return the schedule's cost, given when each job ends."""
        return self.combine(self.of_jobs(finish))

    def steepness(self, finish: Column, time: float) -> float:
        """Return how many times more a further delay by `time` costs than a first such delay.

        Only squared delays grow steeper. Annealing scales its temperature by this factor.
        """
        if self.power < 2 or not time:
            return 1.0
        delay = np.maximum(finish - self.origin, 0)
        return 1 + 2 * float(delay.max() if self.is_max else delay.mean()) / time

    def combine(self, job_costs: Column) -> Any:
        """Return the cost of a group of jobs, given the cost of each."""
        return job_costs.max() if self.is_max else job_costs.sum()


@borrowing
def job_cost(power: int, w: Any, lateness: Any) -> Any:
    """Return one job's cost, as `Costs.of_jobs` does. `lateness` is its finish less its origin."""
    delay = max(lateness, 0)
    if power == 1:
        return w * delay
    if power == 0:
        return w if delay > 0 else 0
    return w * delay * delay


@borrowing
def combined(is_max: bool, cost: Any, more: Any) -> Any:
    """Combine two costs in a kernel, as `Costs.combine` does."""
    return max(cost, more) if is_max else cost + more
