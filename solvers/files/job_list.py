"""A list of jobs as a person gave it: the instance, and all that is needed to answer in kind."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints
from solvers.core.model import Solution
from solvers.core.working_time import WorkingTime
from solvers.files.values.numerals import Number
from solvers.files.values.scaling import Exact
from solvers.jobshop.instance import JobShopInstance
from solvers.parallel.instance import ParallelInstance
from solvers.single.instance import SingleInstance

ListedInstance = SingleInstance | ParallelInstance | JobShopInstance


@dataclass(frozen=True, eq=False, kw_only=True)
class ShopDetails:
    """What a job shop's plan shows that its instance does not tell. Times are on its scale."""

    # By option.
    machine: list[int]  # as named, even where work of no length does not wait for it
    own_setup: Ints  # the part of the instance's `p` that is a set-up
    # By operation.
    step_release: Ints | None  # as given
    is_fixed: NDArray[np.bool_]  # by a fixed start, or since it had begun in an earlier plan

    has_one_step: bool  # it was a list of jobs, and not of operations
    downtime: Ints | None  # as given, and with the machines' closed hours
    hours_listed_until: Number | None  # in the list's unit; later, the machines never close
    start: Solution | None = None  # an earlier plan, for a search to begin with


@dataclass(frozen=True, eq=False, kw_only=True)
class JobList:
    """An instance that was read from a user's list, with its names, units and warnings.

    The `Exact` numbers are as given, with all times on one scale, while `instance` may hold rounded
    ones. They are indexed like the instance's arrays, so `p` is by option in a job shop. A schedule
    that is optimal for `instance` is within `tolerance` of the true optimum.
    """

    instance: ListedInstance
    names: list[str]
    p: Exact
    d: Exact | None
    w: Exact
    r: Exact | None
    own_setup: Exact | None
    setups: Exact | None  # the different times in the instance's table
    setup_places: Ints | None = None  # outside a job shop, where each of that table's is in them
    shop: ShopDetails | None = None
    families: list[str] | None  # like `p`
    steps: list[str] | None  # like `p`
    machines: list[str]  # by the instance's number for them
    tolerance: float
    unit: str | None
    start: datetime | None
    working_time: WorkingTime | None
    due_moments: list[datetime] | None  # by job, where they were given as dates
    release_moments: list[datetime] | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    is_in_doubt: bool  # whether a warning says that it may have been misread
    left_out: tuple[str, ...]  # the columns, sheets and rows that those warnings name
    inputs: tuple[Path, ...] = ()  # the files that were read
    reread: Callable[[], "JobList"] | None = None  # without release dates and set-ups

    def setup(self, before: int | None, job: int) -> int:
        """Return a job's set-up after another, or on an idle machine, on the scale of `p`."""
        time = self.own_setup.multiples[job] if self.own_setup else 0
        if self.setups and isinstance(self.instance, ParallelInstance):
            assert self.setup_places is not None
            family = self.instance.family
            row = -1 if before is None else family[before]
            time += self.setups.multiples[self.setup_places[row, family[job]]]
        return time

    def plain(self) -> "JobList | None":
        """Return the list as one plain machine's, with warnings of what that leaves out.

        The result is None if the list is a job shop, or if a flag asked for more than a method for
        one plain machine can give.
        """
        if isinstance(self.instance, SingleInstance):
            return self
        return self.reread().named(self.instance.name) if self.reread else None

    def named(self, name: str) -> "JobList":
        """Return the same list under another name."""
        return replace(self, instance=replace(self.instance, name=name))
