"""The Shop seam. Each shop is a package here that defines SHOP, and is loaded when it is needed."""

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.errors import InputError, require
from solvers.core.model import Solution
from solvers.core.objective import TARDINESS
from sweep.methods.method import Method, Settings

if TYPE_CHECKING:
    from sweep.shops.generated import Generated

SHOPS = ("single", "parallel", "jobshop")

Problems = Mapping[str, "type[Generated]"]


class Shop(Protocol):
    title: str  # as in "a method for …"
    methods: Mapping[str, Callable[[str, Settings], Method]]

    def problems(self) -> Problems:
        """The generated problems, by their names in conf/problem/."""

    def baselines(self, instance: Any) -> Sequence[Method]:
        """The hand-made rules that every table shows beside a cell."""

    def reference(self, instance: Any, time_limit: float | None, rounds: int) -> Method | None:
        """What seeks the optimum. Without one, the best value known stands in for it."""

    def category(self, instance: Any) -> str:
        """Its family or scenario, in clauses parted by commas. A report has figures for each."""
        return ""

    def factors(self, instance: Any) -> tuple[float, float] | None:
        """The tardiness factor T and the range of due dates R, where they mean anything."""
        return None if instance.T is None or instance.R is None else (instance.T, instance.R)

    def fields(self, instance: Any) -> Mapping[str, object]:
        """What a user's method sees as attributes of `jobs`, in the file's units."""

    def solution(self, instance: Any, answer: object) -> Solution:
        """What a user's answer costs. If it is no schedule, InputError gives the reason."""

    def placement(self, instance: Any, solution: Solution) -> tuple[Ints, Ints]:
        """The job and the machine of each operation. By default a job is one operation."""
        machines = (
            np.zeros(instance.n, np.int64) if solution.machines is None else solution.machines
        )
        return np.arange(instance.n), machines


def shop_named(name: str) -> Shop:
    return import_module(f"{__name__}.{name}").SHOP


def shop_generating(problem: str) -> str | None:
    return next((shop for shop in SHOPS if problem in shop_named(shop).problems()), None)


def method_names() -> list[str]:
    return list(dict.fromkeys(name for shop in SHOPS for name in shop_named(shop).methods))


def require_method(shop: Shop, name: str, objective: str | None = None) -> None:
    """Refuse a method that the shop lacks. The `objective` may be why the shop is this one."""
    if name in shop.methods:
        return
    choice = f"choose from {', '.join(shop.methods)}"
    require(name in method_names(), f"unknown method {name!r}; {choice}")
    is_for_one_machine = shop is shop_named("parallel") and name in shop_named("single").methods
    if is_for_one_machine and objective not in (None, TARDINESS.name):
        raise InputError(
            f"{name} cannot take the objective {objective}: it is for tardiness on one machine; "
            f"{choice}"
        )
    goal = " with the objective tardiness" if shop is shop_named("single") else ""
    raise InputError(f"{name} is no method for {shop.title}{goal}; {choice}")


def make_method(shop: Shop, name: str, settings: Settings) -> Method:
    if "method" in settings:  # the user's `_target_` and its arguments
        from sweep.methods.custom import Custom

        return Custom(name, settings, shop.fields, shop.solution).checked()
    require_method(shop, name)
    return shop.methods[name](name, settings).checked()
