"""SplitMix64 (Steele, Lea and Flood 2014) for kernels. The state is always passed in."""

import numpy as np
from numpy.typing import NDArray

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
