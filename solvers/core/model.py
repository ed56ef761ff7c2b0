"""What an instance and a solution are, in any shop."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

from solvers.core.arrays import Floats, Ints
from solvers.core.objective import Objective


class Instance(Hashable, Protocol):
    """All that code outside a shop's own folders may know of its instances."""

    @property
    def shop(self) -> str:
        """The name of the instance's shop."""

    @property
    def name(self) -> str:
        """The name by which tables and messages call the instance."""

    @property
    def objective(self) -> Objective:
        """The objective, which a solution's value measures."""

    @property
    def n(self) -> int:
        """The number of jobs."""

    @property
    def weighted(self) -> bool:
        """Whether the jobs' weights differ, and count."""

    @property
    def fingerprint(self) -> str:
        """A hash of the instance's numbers, which does not depend on its name."""

    @property
    def value_scale(self) -> int:
        """The factor by which values exceed the file's, as decimals are stored as whole numbers."""

    @property
    def T(self) -> float | None:
        """The generator's tardiness factor, where known."""

    @property
    def R(self) -> float | None:
        """The generator's range of due dates, where known."""


class Cut(StrEnum):
    """How a time limit kept a rule from giving its own schedule. Tables and JSON hold the value."""

    PASS = "pass"  # the pass ended early, and the jobs left follow in a rough order
    LOOKAHEAD = "lookahead"  # look-ahead ended early, and the rule alone decided the rest
    SUBSTITUTED = "substituted"  # the pass ended early, so the schedule is a quicker rule's


@dataclass(frozen=True, eq=False)
class Solution:
    """A schedule with its value, as every method returns it.

    `optimal` is true only when that is proved.
    """

    sequence: Ints  # the jobs, or a job shop's operations, in the order in which they are placed
    value: float  # an exact int where the instance holds whole numbers
    optimal: bool = False
    evaluations: int = 1
    method: str = ""  # the method that was really used
    seconds: float = 0.0
    # Of a method that evolves a program for this one instance.
    program: str | None = None
    program_size: int | None = None
    history: Mapping[str, Sequence[float]] | None = None
    # Where a job may run on any of several machines: the one that it got, counted from 0.
    machines: Ints | None = None
    bound: float | None = None  # no schedule has a lower value; on the scale of `value`
    remark: str | None = None  # what a person should know about how it was found
    cut_short: Cut | None = None
    warning: str | None = None  # what a person must know before they use it
    # Where a sequence does not tell the rest: when each recorded job of a stream ends, and what a
    # user's simulation gave for each objective.
    finish: Floats | None = None
    costs: tuple[float, ...] = ()
