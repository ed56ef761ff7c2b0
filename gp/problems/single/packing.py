"""A set of instances laid end to end for the kernels, each with its jobs in tie order."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gp.native.lanes import aligned, padded
from gp.trees.genome import Alphabet
from gp.trees.terminals import BY_JOB
from gp.vm.interpreter import definitions
from solvers.core.arrays import Floats, Ints
from solvers.core.compiled import inlined
from solvers.single.instance import SingleInstance


class PackedJobs(NamedTuple):
    """The jobs of several instances, end to end.

    Each instance is padded to whole vectors with jobs that take no time and weigh nothing.
    """

    start: Ints
    n: Ints
    p: Floats
    d: Floats
    w: Floats


def pack(instances: Sequence[SingleInstance]) -> PackedJobs:
    """Lay the instances end to end for the kernels."""
    n = np.array([instance.n for instance in instances])
    start = np.cumsum([0, *(padded(instance.n) for instance in instances)])
    p, d, w = (aligned(start[-1]) for _ in range(3))
    for at, jobs in zip(start, instances, strict=False):
        for packed, column in (p, jobs.p), (d, jobs.d), (w, jobs.w):
            packed[at : at + jobs.n] = column[jobs.tie_order]
    return PackedJobs(start, n, p, d, w)


def pack_inputs(
    alphabet: Alphabet, instances: Sequence[SingleInstance], jobs: PackedJobs
) -> Floats:
    """Compute a column for each of the interpreter's inputs, laid out as `jobs` are."""
    inputs, _, _ = definitions((*alphabet.terminals.values(),), ())
    data = aligned(len(inputs) * len(jobs.p))
    for column, quantity in zip(data.reshape(len(inputs), len(jobs.p)), inputs, strict=True):
        for instance, start, end in zip(instances, jobs.start, jobs.start[1:], strict=False):
            numbers = quantity.values(instance)
            if quantity.level & BY_JOB:
                column[start : start + instance.n] = np.asarray(numbers)[instance.tie_order]
                # A user's function may refuse the zeros that would stand for no job.
                column[start + instance.n : end] = column[start]
            else:
                column[start:end] = numbers
    return data


@inlined
def tardiness(jobs: PackedJobs, job: int, finish: float) -> float:
    """Return the weighted tardiness of a job that ends at this time."""
    lateness = finish - jobs.d[job]
    return jobs.w[job] * (lateness if lateness > 0 else 0.0)


@inlined
def total_cost(jobs: PackedJobs, first: int, n: int, order: Ints) -> float:
    """Return the total weighted tardiness of an instance's jobs in this order."""
    time = cost = 0.0
    for step in range(n):
        time += jobs.p[first + order[step]]
        cost += tardiness(jobs, first + order[step], time)
    return cost
