"""Instances on which to check a simplified rule, varied enough to keep code that is seldom used."""

import itertools
from dataclasses import replace

import numpy as np

from solvers.single.generator import Point, generate
from solvers.single.instance import SingleInstance

SIZES = (3, 6, 12, 25, 50, 100, 200)
FACTORS = (0.2, 0.4, 0.6, 0.8, 1.0)
DESCRIPTION = f"{SIZES[0]} to {SIZES[-1]} jobs, T and R from {FACTORS[0]:g} to {FACTORS[-1]:g}"
_MINUTES = 60


def broad_instances(weighted: bool, seed: int = 0) -> list[SingleInstance]:
    """Generate, for each size, T and R, one ordinary instance and one with a twist.

    With `weighted`, both come with weights as well.
    """
    classes = itertools.product(SIZES, FACTORS, FACTORS, range(1 + weighted))
    instances = []
    for index, (n, T, R, weights) in enumerate(classes):
        plain, other = (
            generate(Point(n, T, R), seed, "simplify", replication, weighted=bool(weights))
            for replication in (1, 2)
        )
        instances += [plain, _TWISTS[index % len(_TWISTS)](other)]
    return instances


def _with_zeros(jobs: SingleInstance) -> SingleInstance:
    """Give one job no time and one a due date of 0, where protected division shows."""
    row = np.arange(jobs.n)
    return replace(jobs, p=jobs.p * (row != 0), d=np.maximum(jobs.d, 0) * (row != 1))


def _with_ties(jobs: SingleInstance) -> SingleInstance:
    return replace(jobs, p=jobs.p // 10 + 1, d=jobs.d // 50 * 5)


def _in_smaller_units(jobs: SingleInstance) -> SingleInstance:
    """Scale the times up, since other terms of a formula dominate among large numbers."""
    return replace(jobs, p=jobs.p * _MINUTES, d=jobs.d * _MINUTES)


_TWISTS = (_with_zeros, _with_ties, _in_smaller_units)
