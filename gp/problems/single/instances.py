"""The generated lists for one machine: the paper's problems, in any family of instances."""

import itertools
from collections.abc import Callable

from gp.problems.instance_set import (
    Factors,
    InstanceClass,
    InstanceSet,
    ObjectiveName,
    OneOrMore,
    Sizes,
    require_room,
)
from solvers.core.errors import require
from solvers.core.objective import TARDINESS
from solvers.parallel.instance import ParallelInstance
from solvers.single.generator import DUE_DATES, TIMES, WEIGHTS, Family, Point, generate
from solvers.single.instance import SingleInstance
from solvers.single.problem_sets import PROBLEM_SETS, TABLE_1

_Names = OneOrMore[str]


class _OneMachineKeys(InstanceSet):
    """The keys that all of these problems share.

    The kernels of one machine know only tardiness. For any other objective, the same jobs become a
    case of identical machines.
    """

    objective: ObjectiveName | None

    @property
    def shop(self) -> str | None:
        return None if self.objective in (None, TARDINESS.name) else ParallelInstance.shop

    def _for_objective(self, jobs: InstanceClass) -> InstanceClass:
        if self.shop is None:
            return jobs
        options = ("generate", jobs.generate), ("objective", self.objective), *jobs.options
        return InstanceClass(_with_objective, jobs.point, options)


def _with_objective(
    *draw: object, generate: Callable[..., SingleInstance], objective: str, **options: object
) -> ParallelInstance:
    return ParallelInstance.like(generate(*draw, **options), objective=objective)


class Preset(_OneMachineKeys):
    """The keys of generated lists for one machine."""

    n: Sizes | None
    T: Factors | None
    R: Factors | None
    weighted: bool
    clip_due_dates: bool
    times: _Names
    due_dates: _Names
    weights: _Names | None
    held_out: _Names | None

    def classes(self) -> list[InstanceClass]:
        """List the classes of the test split."""
        return self.classes_of("test")

    def classes_of(self, split: str) -> list[InstanceClass]:
        """List the preset's classes in each family. A given n, T or R replaces the preset's."""
        families = self._families(split)
        require_room(len(self.n or [0]) * len(self.T or [0]) * len(self.R or [0]) * len(families))
        points = {
            Point(n, T, R)
            for preset in PROBLEM_SETS[self.name]
            for n in self.n or [preset.n]
            for T in self.T or [preset.T]
            for R in self.R or [preset.R]
        }
        weighted = self.weighted or bool(self.weights)
        options = ("weighted", weighted), ("clip_due_dates", self.clip_due_dates)
        return [
            self._for_objective(InstanceClass(generate, point, (*options, ("family", family))))
            for family, point in itertools.product(families, sorted(points))
        ]

    def _families(self, split: str) -> list[Family]:
        for key, known in ("times", TIMES), ("due_dates", DUE_DATES), ("weights", WEIGHTS):
            for name in getattr(self, key) or ():
                choice = f"choose from {', '.join(known)}"
                require(name in known, f"problem.{key}: {name!r} is unknown; {choice}")
        columns = [self.times, self.due_dates]
        if self.weights:
            columns.append(self.weights)
        mix = list(dict.fromkeys(itertools.product(*columns)))
        for name in self.held_out or ():
            require(
                any(name in names for names in columns),
                f"problem.held_out: {name!r} is not among problem.times, due_dates or weights",
            )
        trained = [names for names in mix if set(names).isdisjoint(self.held_out or ())]
        require(trained, "problem.held_out leaves no family to train on")
        return [Family(*names) for names in (mix if split == "test" else trained)]


class Table1(_OneMachineKeys):
    """The eight jobs of the paper's Table 1."""

    def is_fixed(self, split: str) -> bool:
        """Return True, since every split holds the same list."""
        return True

    def classes(self) -> list[InstanceClass]:
        """Return the one list, as a class of its own."""
        return [self._for_objective(InstanceClass(_itself, TABLE_1))]


def _itself(instance: SingleInstance, *_: object) -> SingleInstance:
    return instance


INSTANCE_SETS: dict[str, type[InstanceSet]] = {
    **dict.fromkeys(PROBLEM_SETS, Preset),
    "table1": Table1,
}
