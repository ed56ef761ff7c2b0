"""The built-in methods by shop and by name. Begin with `make_method`.

Each shop has a module here that defines METHODS and, if it can seek optima, `reference`. It is
imported only when it is needed.
"""

from collections.abc import Callable, Mapping
from importlib import import_module

from gp.problems import SHOPS, problem_in, problem_of
from solvers.core.errors import InputError, require
from solvers.core.model import Instance
from solvers.core.objective import TARDINESS
from sweep.methods.method import Method, Settings
from sweep.methods.rule import GivenRule


def methods_for(shop: str) -> Mapping[str, Callable[[str, Settings], Method]]:
    """Return a shop's methods by name, each as a factory that takes a name and settings."""
    return import_module(f"{__name__}.{shop}").METHODS


def method_names() -> list[str]:
    """List the names of the methods of all shops."""
    names = (name for shop in SHOPS for name in methods_for(shop))
    return list(dict.fromkeys(names))


def make_method(shop: str, name: str, settings: Settings) -> Method:
    """Make a built-in method or, if the settings hold a `_target_`, the user's own."""
    if "method" in settings:
        from sweep.methods.custom import Custom

        return Custom(name, settings).checked()
    require_method(shop, name)
    return methods_for(shop)[name](name, settings).checked()


def require_method(shop: str, name: str, objective: str | None = None) -> None:
    """Raise InputError if the shop has no method of this name.

    The `objective` improves the message: one machine with any objective but tardiness counts as the
    parallel shop.
    """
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
    """Make the hand-made rules that every table shows beside a cell."""
    return [
        GivenRule(name, {"rule": formula}) if formula else make_method(instance.shop, name, {})
        for name, formula in problem_of(instance).baselines(instance).items()
    ]


def reference_method(instance: Instance, time_limit: float | None, rounds: int) -> Method | None:
    """Make the search for an instance's optimum, or return None if its problem has none.

    Without a search, the best value known stands in for the optimum.
    """
    make = getattr(import_module(f"{__name__}.{instance.shop}"), "reference", None)
    if make is None or not problem_of(instance).has_reference(instance):
        return None
    return make(time_limit, rounds)
