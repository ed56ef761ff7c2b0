"""The problems that rules are learned for, and the functions that look one up.

`single`, `parallel` and `jobshop` are our shops, and `custom` is a user's simulation. Each defines
PROBLEMS in its module `problem`, and is imported only when it is needed. Begin with `problem` in
this package, the seam that they all fill, and then `instance_set`.
"""

import reprlib
from collections.abc import Iterator, Mapping
from functools import cache
from importlib import import_module

from gp.problems.problem import Problem
from solvers.core.errors import InputError
from solvers.core.model import Instance

# Text that names no problem is for the first of these shops that has all its terminals.
SHOPS = ("single", "parallel", "jobshop")
CUSTOM = "custom"  # in place of a shop: a user's own problem


def problem_of(instance: Instance, method: str = "dynamic") -> Problem:
    """Return the problem that this instance poses to the programs of a GP method."""
    return problem_in(instance.shop, method).of(instance)


def problem_in(shop: str, method: str = "dynamic") -> Problem:
    """Return the problem that a GP method meets in a shop. Every shop has one for `dynamic`."""
    problems = _by_method(shop)
    if method not in problems:
        raise InputError(f"the {shop} shop has no {method}; it can evolve {', '.join(problems)}")
    return problems[method]


def problem_named(name: str) -> Problem:
    """Return the problem for a kind of program, such as `formula` or `jobshop_active`.

    Except on one machine, a kind's name begins with that of its shop.
    """
    shop = str(name).partition("_")[0]
    for problem in _by_method(shop if shop in (*SHOPS, CUSTOM) else SHOPS[0]).values():
        if problem.name == name:
            return problem
    known = [*(problem.name for problem in built_in_problems()), CUSTOM]
    raise InputError(f"unknown kind {reprlib.repr(name)}; choose {', '.join(known)}")


def problem_generating(name: str) -> Problem:
    """Return the problem that generates the instances of an option in conf/problem/."""
    shops = [CUSTOM] if name == CUSTOM else SHOPS
    for shop in shops:
        problem = problem_in(shop)
        if name in problem.instance_sets():
            return problem
    raise InputError(f"problem.name is {name!r}, which no shop generates")


def built_in_problems() -> Iterator[Problem]:
    """Yield the problems of all our shops, importing each shop as its turn comes."""
    return (problem for shop in SHOPS for problem in _by_method(shop).values())


@cache
def _by_method(shop: str) -> Mapping[str, Problem]:
    return import_module(f"{__name__}.{shop}.problem").PROBLEMS
