"""A set of instances laid end to end for the kernels, each with its jobs in tie order."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gp.vm.lanes import LANES, padded
from gp.vm.native import inlined
from solvers.core.arrays import Floats, Ints
from solvers.single.instance import SingleInstance


class Jobs(NamedTuple):
    """Each instance is padded to whole lanes with jobs that take no time and weigh nothing."""

    start: Ints
    n: Ints
    p: Floats
    d: Floats
    w: Floats


def aligned(count: int) -> Floats:
    """Zeros that begin on a cache line, so that no load of lanes straddles two."""
    buffer = np.zeros(count + LANES)
    skip = -(buffer.ctypes.data // 8) % LANES
    return buffer[skip : skip + count]


def pack(instances: Sequence[SingleInstance]) -> Jobs:
    n = np.array([instance.n for instance in instances])
    start = np.cumsum([0, *(padded(instance.n) for instance in instances)])
    p, d, w = (aligned(start[-1]) for _ in range(3))
    for at, jobs in zip(start, instances, strict=False):
        for packed, column in (p, jobs.p), (d, jobs.d), (w, jobs.w):
            packed[at : at + jobs.n] = column[jobs.tie_order]
    return Jobs(start, n, p, d, w)


@inlined
def tardiness(jobs: Jobs, job: int, finish: float) -> float:
    lateness = finish - jobs.d[job]
    return jobs.w[job] * (lateness if lateness > 0 else 0.0)


@inlined
def total_cost(jobs: Jobs, first: int, n: int, order: Ints) -> float:
    time = cost = 0.0
    for step in range(n):
        time += jobs.p[first + order[step]]
        cost += tardiness(jobs, first + order[step], time)
    return cost
