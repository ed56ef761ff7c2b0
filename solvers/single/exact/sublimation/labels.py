"""What the relaxations share: the charge for a job, and labels that remember two paths.

A path is a run of jobs that fills the time from 0 to the end, and a schedule is a path that holds
each job once. Charging a job its tardiness less its multiplier, and adding all multipliers back,
leaves a schedule's cost as it is. So the cheapest path is a lower bound, for any multipliers.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Floats, Ints, Records, record
from solvers.core.compiled import inlined

# The cheapest path, the job that it came by, and the cheapest path that came by another job.
LABEL = record(best=np.float64, second=np.float64, via=np.int64)


class Charges(NamedTuple):
    """The jobs and their multipliers, with a free dummy job that begins and ends every path."""

    p: Ints  # In ticks, as are all times in the relaxations but the due dates.
    d: Ints
    w: Ints
    multipliers: Floats
    tick: int


@inlined
def tardiness(charges: Charges, job: int, finish: int) -> int:
    """Return the weighted tardiness of a job that ends at this tick."""
    at = np.uint64(job)
    return charges.w[at] * max(0, finish * charges.tick - charges.d[at])


@inlined
def charge(charges: Charges, job: int, finish: int) -> float:
    """Return a job's tardiness at this tick, less its multiplier."""
    return tardiness(charges, job, finish) - charges.multipliers[np.uint64(job)]


@inlined
def avoiding(labels: Records, at: int, job: int) -> float:
    """Return the cost of the cheapest path to a label that did not come by `job`."""
    label = labels[np.uint64(at)]
    best, second = label.best, label.second
    return second if label.via == job else best


@inlined
def put(labels: Records, at: int, best: float, second: float, via: int) -> None:
    """Write a label: the two least costs, and the job through which the least comes."""
    label = labels[np.uint64(at)]
    label.best, label.second, label.via = best, second, via


@inlined
def ranked(best: float, second: float, via: int, cost: float, job: int) -> tuple[float, float, int]:
    """Return a label's three parts, after one more path has been offered."""
    return min(best, cost), min(second, max(best, cost)), job if cost < best else via
