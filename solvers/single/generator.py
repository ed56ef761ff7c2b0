"""Random instances: the paper's, and families that look more like real job lists."""

import math
from collections.abc import Callable
from fractions import Fraction
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.rng import Draws
from solvers.core.seeds import derive_seed
from solvers.single.instance import SingleInstance

LONGEST_JOB = 100
HEAVIEST_JOB = 10
_FINE = 2**40  # steps that stand in for a continuous range

# Whole numbers from low to high, one for each job.
Draw = Callable[[int, int], Ints]


class Point(NamedTuple):
    """A class of instances: size, tardiness factor and relative range of due dates."""

    n: int
    T: float
    R: float


class Family(NamedTuple):
    """How each column is drawn: a name in TIMES, in DUE_DATES and in WEIGHTS."""

    times: str = "uniform"
    due_dates: str = "range"
    weights: str = "uniform"


def _lognormal(draw: Draw) -> Ints:
    logarithm = NormalDist(math.log(30), 1).inv_cdf
    return np.array([math.ceil(math.exp(logarithm(k / _FINE))) for k in draw(1, _FINE - 1)])


def _bimodal(draw: Draw) -> Ints:
    """Draw mostly short times, and a long one for a fifth of the jobs."""
    return np.where(draw(1, 5) == 1, draw(100, 300), draw(1, 20))


def _batches(draw: Draw) -> Ints:
    """Draw times in batches of equal jobs, about as many batches as each has jobs."""
    times = draw(1, LONGEST_JOB)
    return times[draw(0, math.isqrt(len(times) - 1))]


def _steps(draw: Draw) -> Ints:
    """Draw each time from 2 to 4 values, each of which is 2 to 5 times the one before."""
    values, factor = draw(2, 4)[0], draw(2, 5)[0]
    return factor ** draw(0, values - 1)


def _in_range(draw: Draw, p: Ints, T: float, R: float) -> Ints:
    """Draw due dates from the range that T and R give, as the paper does."""
    centre, half_range = 1 - Fraction(str(T)), Fraction(str(R)) / 2
    earliest = math.ceil(int(p.sum()) * (centre - half_range))
    return draw(earliest, math.floor(int(p.sum()) * (centre + half_range)))


def _weekly(draw: Draw, p: Ints, T: float, R: float) -> Ints:
    """Draw due dates at the ends of weeks, where the work would fill 3 to 12 weeks."""
    week = math.ceil(p.sum() / draw(3, 12)[0])
    return week * np.maximum(1, (_in_range(draw, p, T, R) + week // 2) // week)


def _shared(draw: Draw, p: Ints, T: float, R: float) -> Ints:
    """Draw 3 to 15 due dates from the range, and give each job one of them."""
    return _in_range(draw, p, T, R)[draw(0, min(len(p), draw(3, 15)[0]) - 1)]


def _proportional(draw: Draw, p: Ints, T: float, R: float) -> Ints:
    return np.rint(_in_range(draw, p, T, R) * p / p.mean()).astype(np.int64)


def _by_size(draw: Draw, p: Ints) -> Ints:
    """Draw weights in proportion to the times, each scaled by a factor from 0.5 to 1.5."""
    return np.ceil(HEAVIEST_JOB / 2 * p / p.mean() * draw(50, 150) / 100).astype(np.int64)


TIMES: dict[str, Callable[[Draw], Ints]] = {
    "uniform": lambda draw: draw(1, LONGEST_JOB),
    "lognormal": _lognormal,
    "bimodal": _bimodal,
    "batches": _batches,
    "steps": _steps,
}
DUE_DATES = {
    "range": _in_range,
    "weekly": _weekly,
    "proportional": _proportional,
    "shared": _shared,
}
WEIGHTS: dict[str, Callable[[Draw, Ints], Ints]] = {
    "uniform": lambda draw, p: draw(1, HEAVIEST_JOB),
    "classes": lambda draw, p: np.array([1, 2, 2, 2, 4])[draw(0, 4)],
    "by_size": _by_size,
}
_PAPER_FAMILY = Family()


def generate(
    point: Point,
    seed: int,
    split: str = "test",
    replication: int = 1,
    *,
    weighted: bool = False,
    clip_due_dates: bool = False,
    family: Family = _PAPER_FAMILY,
) -> SingleInstance:
    """Draw one instance of a class.

    The paper has p in 1…100, d in [P(1 − T − R/2), P(1 − T + R/2)] and w in 1…10. Negative due
    dates are kept unless clipped: only then do the mean optima match the paper's.
    """
    n, T, R = point.n, float(point.T), float(point.R)
    words = list(family) if weighted else [family.times, family.due_dates]
    tags = (
        [] if family == _PAPER_FAMILY else words
    )  # they set other families' seeds and names apart
    draw = Draws(derive_seed("instance", seed, split, n, T, R, replication, *tags), n).integers
    p = TIMES[family.times](draw)
    d = DUE_DATES[family.due_dates](draw, p, T, R)
    if clip_due_dates:
        d = np.maximum(d, 0)
    w = WEIGHTS[family.weights](draw, p) if weighted else np.ones(n, np.int64)
    name = "-".join([split, *tags, f"n{n}-T{T}-R{R}-{replication}"])
    columns = zip(words, ("times", "due dates", "weights"), strict=False)
    return SingleInstance(name, p, d, w, T=T, R=R, family=", ".join(map(" ".join, columns)))
