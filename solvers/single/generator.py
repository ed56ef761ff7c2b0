"""The report's random instances."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.seeds import derive_seed
from solvers.single.instance import SingleInstance

LONGEST_JOB = 100
HEAVIEST_JOB = 10


class Point(NamedTuple):
    """A class of instances: size, tardiness factor and relative range of due dates."""

    n: int
    T: float
    R: float


def generate(
    point: Point,
    seed: int,
    split: str = "test",
    replication: int = 1,
    *,
    weighted: bool = False,
    clip_due_dates: bool = False,
) -> SingleInstance:
    """Draw p from 1…100, d from [P(1 − T − R/2), P(1 − T + R/2)] and, if weighted, w from 1…10.

    Negative due dates are kept unless clipped: only then do the mean optima match the report's.
    """
    n, T, R = point.n, float(point.T), float(point.R)
    # NumPy keeps a bit generator's raw stream the same in every release, but not `integers`.
    bits = np.random.PCG64(derive_seed("instance", seed, split, n, T, R, replication))

    def draw(low: int, high: int) -> Ints:
        return low + (bits.random_raw(n) % np.uint64(high - low + 1)).astype(np.int64)

    p = draw(1, LONGEST_JOB)
    centre, half_range = 1 - Fraction(str(T)), Fraction(str(R)) / 2
    earliest = math.ceil(int(p.sum()) * (centre - half_range))
    latest = math.floor(int(p.sum()) * (centre + half_range))
    d = draw(earliest, max(earliest, latest))
    w = draw(1, HEAVIEST_JOB) if weighted else np.ones(n, np.int64)
    name = f"{split}-n{n}-T{T}-R{R}-{replication}"
    return SingleInstance(name, p, np.maximum(d, 0) if clip_due_dates else d, w, T=T, R=R)
