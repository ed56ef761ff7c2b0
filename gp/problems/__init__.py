"""Every problem. A shop's package defines PROBLEMS, and is imported only when it is needed.

Begin with `problem`, the seam that every shop fills.
"""

import reprlib
from collections.abc import Iterator, Mapping
from functools import cache
from importlib import import_module

from gp.problems.problem import Problem
from solvers.core.errors import InputError, require
from solvers.core.model import Instance

# Text that names no problem is for the first of these shops that has all its terminals.
SHOPS = ("single", "parallel", "jobshop")
CUSTOM = "custom"  # in place of a shop: a user's own problem


def problem_of(instance: Instance, method: str = "dynamic") -> Problem:
    """The problem that this instance poses to the programs of a GP method."""
    return problem_in(instance.shop, method).of(instance)


def problem_in(shop: str, method: str = "dynamic") -> Problem:
    """The problem that a GP method meets in a shop. Every shop has one for `dynamic`."""
    problems = _by_method(shop)
    if method not in problems:
        raise InputError(f"the {shop} shop has no {method}; it can evolve {', '.join(problems)}")
    return problems[method]


def problem_named(name: str) -> Problem:
    """The problem of a program's kind. Outside one machine, its name begins with its shop's."""
    shop = str(name).partition("_")[0]
    for problem in _by_method(shop if shop in (*SHOPS, CUSTOM) else SHOPS[0]).values():
        if problem.name == name:
            return problem
    known = [*(problem.name for problem in built_in_problems()), CUSTOM]
    raise InputError(f"unknown kind {reprlib.repr(name)}; choose {', '.join(known)}")


def problem_generating(name: str) -> Problem:
    """The problem that makes the instances of an option in conf/problem/."""
    problems = map(problem_in, [CUSTOM] if name == CUSTOM else SHOPS)
    found = next((each for each in problems if name in each.instance_sets()), None)
    require(found, f"problem.name is {name!r}, which no shop generates")
    assert found
    return found


def built_in_problems() -> Iterator[Problem]:
    """Those of all our shops, each of which is imported as its turn comes."""
    return (problem for shop in SHOPS for problem in _by_method(shop).values())


@cache
def _by_method(shop: str) -> Mapping[str, Problem]:
    return import_module(f"{__name__}.{shop}.problem").PROBLEMS
