"""Turns exact decimals into the whole numbers that the solvers work with."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from solvers.core.static import MAX_COST
from solvers.files.values.numerals import Number

# Half of what an instance allows, since rounding up may add a little.
_ROOM = MAX_COST // 2
# Rules compute in floating point, where whole numbers are exact up to here.
_LARGEST_SCALED = 2**53
_FINEST_SCALE = 10**15


@dataclass(frozen=True)
class Exact:
    """Numbers as whole multiples of 1 / scale, of any size."""

    multiples: list[int]
    scale: int

    @classmethod
    def of(cls, values: Sequence[Number]) -> "Exact":
        """Put the values on the least scale that makes them all whole."""
        scale = math.lcm(*{value.denominator for value in values})
        return cls([value.numerator * (scale // value.denominator) for value in values], scale)

    def at_scale(self, scale: int) -> list[int]:
        """Return the multiples on another scale, rounded to the nearest."""
        if scale == self.scale:
            return self.multiples
        return [(2 * each * scale + self.scale) // (2 * self.scale) for each in self.multiples]


@dataclass(frozen=True)
class Scales:
    """The factors that turn times and weights into whole numbers.

    `tolerance` bounds by how much rounding can hide a better order. It is 0 if none was done.
    """

    time: int
    weight: int
    tolerance: float


def choose_scales(span: int, exact: int, terms: int, weights: Exact) -> Scales | None:
    """Return the exact scales if costs then fit 64 bits, else the finest that do, else None.

    No job is later than `span` / `exact`, and a lateness adds up `terms` times at most.
    """
    n = len(weights.multiples)
    horizon = Fraction(span, exact)
    weight = Fraction(sum(weights.multiples), weights.scale)

    def fits(time_scale: int, weight_scale: int) -> bool:
        scaled = max(horizon * time_scale, Fraction(1))
        within_floats = time_scale == 1 or scaled < _LARGEST_SCALED
        return within_floats and scaled * max(weight * weight_scale, Fraction(n)) < _ROOM

    def tolerance(time_scale: int, weight_scale: int) -> float:
        # Each value moves by half a step at most, and both orders' costs can move.
        time_step = 0 if time_scale == exact else 1 / time_scale
        weight_step = 0 if weight_scale == weights.scale else 1 / weight_scale
        return terms * time_step * (weight + n * weight_step) + n * weight_step * float(horizon)

    for time_scale, weight_scale in sorted(
        ((t, w) for t in _scales(exact) for w in _scales(weights.scale)),
        key=lambda scales: tolerance(*scales),
    ):
        if fits(time_scale, weight_scale):
            return Scales(time_scale, weight_scale, tolerance(time_scale, weight_scale))
    return None


def _scales(exact: int) -> list[int]:
    powers = [10**digits for digits in range(16) if 10**digits < exact]
    return [exact, *powers] if exact <= _FINEST_SCALE else powers
