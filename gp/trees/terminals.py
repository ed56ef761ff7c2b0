"""The language in which terminals are defined: arithmetic on an instance's numbers.

The compiler treats a definition as part of the program, so a terminal costs time only when it is
used, and terminals share the work that they have in common.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.core.arrays import Floats, Ints

# A quantity's level is a set of these bits, which say what it changes with. A quantity of level 0
# is fixed for an instance.
BY_JOB, BY_STEP = 1, 2


class Quantity:
    """A quantity that a terminal is made of. Python's operators combine quantities."""

    def __add__(self, other: "Quantity") -> "Quantity":
        return Operation("+", (self, other))

    def __sub__(self, other: "Quantity") -> "Quantity":
        return Operation("-", (self, other))

    def __mul__(self, other: "Quantity") -> "Quantity":
        return Operation("*", (self, other))

    def __truediv__(self, other: "Quantity") -> "Quantity":
        return Operation("/", (self, other))


@dataclass(frozen=True)
class Operation(Quantity):
    """A function of quantities, or the "sum" or "least" of one quantity over the jobs left."""

    name: str | int  # or the slot of a user's definition
    operands: tuple[Quantity, ...]
    sees_queue: bool = False  # then it may change with any job at any step


@dataclass(frozen=True, eq=False)
class Input(Quantity):
    """A quantity that comes from the instance, and that NumPy works out before the first step.

    An input with an `amount` is kept up to date: when a job is scheduled, that job's amount is
    subtracted. If it also has a `key`, only the jobs with a greater key than that job's lose it.
    """

    level: int
    values: Callable[[Any], Floats | Ints | float]
    amount: "Input | None" = None
    key: "Input | None" = None


@dataclass(frozen=True, eq=False)
class Terminal:
    """A number that a rule may read: how it is computed, and its meaning for legends."""

    quantity: Quantity
    meaning: str


Terminals = Mapping[str, Terminal]


def per_job(values: Callable[[Any], Floats | Ints]) -> Input:
    """Make an input with a value for each job, from a function of the instance."""
    return Input(BY_JOB, values)


def per_instance(value: Callable[[Any], float]) -> Input:
    """Make an input with one value, from a function of the instance."""
    return Input(0, value)


def supplied(by_job: bool = True) -> Input:
    """Make an input that a shop's simulation fills in before each decision."""
    level = BY_JOB | BY_STEP if by_job else BY_STEP
    return Input(level, lambda instance: 0.0)


def total(amount: Input) -> Input:
    """Make the input that sums `amount` over the jobs left."""
    return Input(BY_STEP, lambda jobs: np.sum(amount.values(jobs), dtype=float), amount)


def total_below(amount: Input, key: Input) -> Input:
    """Make the input that, for each job, sums `amount` over the jobs left with a smaller `key`."""

    def values(jobs: Any) -> Floats:
        keys = np.asarray(key.values(jobs), float)
        order = np.argsort(keys, kind="stable")
        sums = np.cumsum(np.asarray(amount.values(jobs), float)[order])
        return np.append(0.0, sums)[np.searchsorted(keys[order], keys)]

    return Input(BY_JOB | BY_STEP, values, amount, key)


def call(name: str, *operands: Quantity) -> Quantity:
    """Apply a built-in function to quantities."""
    return Operation(name, operands)
