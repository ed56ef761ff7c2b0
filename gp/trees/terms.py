"""The language in which terminals are defined: arithmetic on an instance's numbers.

The compiler treats a definition as part of the program, so a terminal costs time only when it is
used, and terminals share the work that they have in common.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.core.arrays import Floats, Ints

# A value's level says what it changes with. One of level 0 is fixed for an instance.
BY_JOB, BY_STEP = 1, 2


class Term:
    """Arithmetic on an instance's numbers, built with Python's operators."""

    def __add__(self, other: "Term") -> "Term":
        return Operation("+", (self, other))

    def __sub__(self, other: "Term") -> "Term":
        return Operation("-", (self, other))

    def __mul__(self, other: "Term") -> "Term":
        return Operation("*", (self, other))

    def __truediv__(self, other: "Term") -> "Term":
        return Operation("/", (self, other))


@dataclass(frozen=True)
class Operation(Term):
    """A function of terms, or the "sum" or "least" of one term over the jobs left."""

    name: str | int  # or the slot of a user's definition
    operands: tuple[Term, ...]
    sees_queue: bool = False  # then it may change with any job at any step


@dataclass(frozen=True, eq=False)
class Input(Term):
    """Numbers that NumPy works out before the first step.

    One with an `amount` is kept up to date: it loses the amount of each job that is scheduled,
    and if it has a `key`, only for the jobs whose key is greater than that job's.
    """

    level: int
    values: Callable[[Any], Floats | Ints | float]
    amount: "Input | None" = None
    key: "Input | None" = None


@dataclass(frozen=True, eq=False)
class Terminal:
    """A leaf of a program, and what `tardy explain` says of it."""

    term: Term
    meaning: str


Terminals = Mapping[str, Terminal]


def per_job(values: Callable[[Any], Floats | Ints]) -> Input:
    """An input with a value for each job, from a function of the instance."""
    return Input(BY_JOB, values)


def per_instance(value: Callable[[Any], float]) -> Input:
    """An input with one value, from a function of the instance."""
    return Input(0, value)


def supplied(by_job: bool = True) -> Input:
    """An input that a shop's simulation fills in before each decision."""
    return Input(BY_JOB * by_job | BY_STEP, lambda instance: 0.0)


def total(amount: Input) -> Input:
    """The sum of `amount` over the jobs left."""
    return Input(BY_STEP, lambda jobs: np.sum(amount.values(jobs), dtype=float), amount)


def total_below(amount: Input, key: Input) -> Input:
    """For each job, the sum of `amount` over the jobs left that have a smaller `key`."""

    def values(jobs: Any) -> Floats:
        keys = np.asarray(key.values(jobs), float)
        order = np.argsort(keys, kind="stable")
        sums = np.cumsum(np.asarray(amount.values(jobs), float)[order])
        return np.append(0.0, sums)[np.searchsorted(keys[order], keys)]

    return Input(BY_JOB | BY_STEP, values, amount, key)


def call(name: str, *operands: Term) -> Term:
    """Apply a built-in function to terms."""
    return Operation(name, operands)
