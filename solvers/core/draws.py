"""Random arrays that stay the same for a seed in every release of NumPy.

NumPy keeps a bit generator's raw stream the same, but not what `Generator` makes of it.
"""

import math

import numpy as np

from solvers.core.arrays import Floats, Ints


class Draws:
    """A source of random arrays. Each has `count` numbers, unless another size is asked for."""

    def __init__(self, seed: int, count: int) -> None:
        self._raw, self._count = np.random.PCG64(seed % 2**64).random_raw, count

    def whole(self, low: float, high: float, count: int | None = None) -> Ints:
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
