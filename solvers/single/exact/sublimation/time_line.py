"""The loose relaxation, with a label for each moment: no job may run twice in a row."""

import numpy as np

from solvers.core.arrays import Ints, Records
from solvers.core.compiled import kernel
from solvers.single.exact.sublimation.labels import Charges, avoiding, charge, put, ranked


@kernel
def label_moments(charges: Charges, labels: Records, backwards: bool) -> None:
    """Label each length of time, counted from the start or from the end."""
    horizon = len(labels) - 1
    put(labels, 0, 0.0, np.inf, -1)
    for length in range(1, horizon + 1):
        best, second, via = np.inf, np.inf, -1
        for job in range(len(charges.p) - 1):
            rest = length - charges.p[job]
            if rest >= 0:
                cost = avoiding(labels, rest, job)
                cost += charge(charges, job, horizon - rest if backwards else length)
                if cost < second:
                    best, second, via = ranked(best, second, via, cost, job)
        put(labels, length, best, second, via)


@kernel
def trace_moments(charges: Charges, labels: Records, visits: Ints, finishes: Ints) -> None:
    """Count each job's visits on the cheapest path, and add up the times at which it ends."""
    finish, later = len(labels) - 1, -1
    while finish > 0:
        least, chosen = np.inf, -1
        for job in range(len(charges.p) - 1):
            start = finish - charges.p[job]
            if start >= 0 and job != later:
                cost = avoiding(labels, start, job) + charge(charges, job, finish)
                if cost < least:
                    least, chosen = cost, job
        visits[chosen] += 1
        finishes[chosen] += finish
        finish, later = finish - charges.p[chosen], chosen
