"""Every built-in method. A shop's module defines METHODS, and is imported when it is needed."""

from collections.abc import Callable, Mapping
from importlib import import_module

from gp.problems import SHOPS, problem_in, problem_of
from solvers.core.errors import InputError, require
from solvers.core.model import Instance
from solvers.core.objective import TARDINESS
from sweep.methods.genetic import GivenRule
from sweep.methods.method import Method, Settings


def methods_for(shop: str) -> Mapping[str, Callable[[str, Settings], Method]]:
    """What makes each of a shop's methods from its name and its settings."""
    return import_module(f"{__name__}.{shop}").METHODS


def method_names() -> list[str]:
    """Those of all shops."""
    names = (name for shop in SHOPS for name in methods_for(shop))
    return list(dict.fromkeys(names))


def make_method(shop: str, name: str, settings: Settings) -> Method:
    """A built-in method or, if the settings hold a `_target_`, the user's."""
    if "method" in settings:
        from sweep.methods.custom import Custom

        return Custom(name, settings).checked()
    require_method(shop, name)
    return methods_for(shop)[name](name, settings).checked()


def require_method(shop: str, name: str, objective: str | None = None) -> None:
    """Refuse a method that the shop lacks. The `objective` may be why the shop is this one."""
    if name in methods_for(shop):
        return
    choice = f"choose from {', '.join(methods_for(shop))}"
    require(name in method_names(), f"unknown method {name!r}; {choice}")
    is_for_one_machine = shop == "parallel" and name in methods_for("single")
    if is_for_one_machine and objective not in (None, TARDINESS.name):
        raise InputError(
            f"{name} cannot take the objective {objective}: it is for tardiness on one machine; "
            f"{choice}"
        )
    goal = " with the objective tardiness" if shop == "single" else ""
    raise InputError(f"{name} is no method for {problem_in(shop).title}{goal}; {choice}")


def baseline_methods(instance: Instance) -> list[Method]:
    """The hand-made rules that every table shows beside a cell."""
    return [
        GivenRule(name, {"rule": formula}) if formula else make_method(instance.shop, name, {})
        for name, formula in problem_of(instance).baselines(instance).items()
    ]


def reference_method(instance: Instance, time_limit: float | None, rounds: int) -> Method | None:
    """What seeks the optimum. Without one, the best value known stands in for it."""
    make = getattr(import_module(f"{__name__}.{instance.shop}"), "reference", None)
    is_wanted = make and problem_of(instance).has_reference(instance)
    return make(time_limit, rounds) if make and is_wanted else None
