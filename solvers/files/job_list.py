"""A list of jobs as a person gave it: the instance, and all that is needed to answer in kind."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from solvers.core.working_time import WorkingTime
from solvers.files.values.scaling import Exact
from solvers.jobshop.instance import JobShopInstance
from solvers.parallel.instance import ParallelInstance
from solvers.single.instance import SingleInstance

ListedInstance = SingleInstance | ParallelInstance | JobShopInstance


@dataclass(frozen=True, eq=False, kw_only=True)
class JobList:
    """The `Exact` numbers are as given, all times on one scale; `instance` may hold rounded ones.

    They are indexed like the instance's arrays, so `p` is by option in a job shop. A schedule
    that is optimal for `instance` is within `tolerance` of the true optimum.
    """

    instance: ListedInstance
    names: list[str]
    p: Exact
    d: Exact | None
    w: Exact
    r: Exact | None
    own_setup: Exact | None
    setups: Exact | None  # the instance's table, row after row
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
    inputs: tuple[Path, ...] = ()  # the files that were read
    reread: Callable[[], "JobList"] | None = None  # without release dates and set-ups

    def setup(self, before: int | None, job: int) -> int:
        """A job's set-up after another, or on an idle machine, on the scale of `p`."""
        time = self.own_setup.multiples[job] if self.own_setup else 0
        if self.setups and isinstance(self.instance, ParallelInstance):
            family, width = self.instance.family, self.instance.setups.shape[1]
            row = width if before is None else family[before]
            time += self.setups.multiples[row * width + family[job]]
        return time

    def plain(self) -> "JobList | None":
        """The list for a method that knows one plain machine: it warns of what it leaves out.

        None if the list is a job shop, or if a flag asked for more than such a method can give.
        """
        if isinstance(self.instance, SingleInstance):
            return self
        return self.reread().named(self.instance.name) if self.reread else None

    def named(self, name: str) -> "JobList":
        """The same list under another name."""
        return replace(self, instance=replace(self.instance, name=name))
