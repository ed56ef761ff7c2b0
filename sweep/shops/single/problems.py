"""The paper's problems."""

from solvers.single.generator import Point, generate
from solvers.single.instance import SingleInstance
from solvers.single.problem_sets import PROBLEM_SETS, TABLE_1
from sweep.shops.generated import Factors, Generated, InstanceClass, Sizes, require_room


class Preset(Generated):
    n: Sizes | None
    T: Factors | None
    R: Factors | None
    weighted: bool
    clip_due_dates: bool

    def classes(self) -> list[InstanceClass]:
        """The preset's own, with each axis that was given put in its place."""
        require_room(len(self.n or [0]) * len(self.T or [0]) * len(self.R or [0]))
        points = {
            Point(n, T, R)
            for own in PROBLEM_SETS[self.name]
            for n in self.n or [own.n]
            for T in self.T or [own.T]
            for R in self.R or [own.R]
        }
        options = ("weighted", self.weighted), ("clip_due_dates", self.clip_due_dates)
        return [InstanceClass(generate, point, options) for point in sorted(points)]


class Table1(Generated):
    def classes(self) -> list[InstanceClass]:
        return [InstanceClass(_itself, TABLE_1)]


def _itself(instance: SingleInstance, *_: object) -> SingleInstance:
    return instance


PROBLEMS: dict[str, type[Generated]] = {**dict.fromkeys(PROBLEM_SETS, Preset), "table1": Table1}
