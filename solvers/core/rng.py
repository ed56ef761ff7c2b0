"""Random numbers: SplitMix64 (Steele, Lea and Flood 2014) for kernels, and `Draws` for arrays.

A kernel's state is always passed in. `Draws` stays the same for a seed in every release of NumPy,
which keeps a bit generator's raw stream but not what `Generator` makes of it.
"""

import math

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Floats, Ints
from solvers.core.compiled import subkernel

Rng = NDArray[np.uint64]


def new_rng(seed: int) -> Rng:
    """Make a generator's state from a seed."""
    return np.array([seed % 2**64], np.uint64)


@subkernel
def uniform(rng: Rng) -> float:
    """Draw a float in [0, 1)."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    bits ^= bits >> np.uint64(31)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@subkernel
def below(rng: Rng, bound: int) -> int:
    """Draw a whole number in [0, bound)."""
    return int(uniform(rng) * bound)


class Draws:
    """A source of random arrays. Each has `count` numbers, unless another size is asked for."""

    def __init__(self, seed: int, count: int) -> None:
        self._raw, self._count = np.random.PCG64(seed % 2**64).random_raw, count

    def integers(self, low: float, high: float, count: int | None = None) -> Ints:
        """Draw whole numbers from `low` to `high`, both included.

        If no whole number lies between the two, all are the next one above `low`.
        """
        first = math.ceil(low)
        choices = np.uint64(max(1, math.floor(high) - first + 1))
        return first + (self._raw(count or self._count) % choices).astype(np.int64)

    def shares(self) -> Floats:
        """Draw numbers that are uniform from 0 to 1."""
        return self._raw(self._count) / 2**64

    def orders(self, length: int) -> Ints:
        """Draw a table whose rows are permutations of `range(length)`."""
        return np.argsort(self._raw((self._count, length)), kind="stable")
