"""The weighted number of tardy jobs on one machine.

A schedule is a choice of the jobs that are on time. They run first, in the order of their due
dates, and the others follow in any order.
"""

import heapq

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints, ratios

OnTime = NDArray[np.bool_]  # by job

_MOST_CELLS = 5 * 10**7  # of Lawler and Moore's table, a byte each
_NEVER = 2**62


def moore_hodgson(p: Ints, d: Ints, w: Ints) -> OnTime:
    """Choose the jobs that are on time by Moore and Hodgson's algorithm.

    Jobs are taken by due date. While the last is late, the job with the greatest p / w is dropped.
    With equal weights this is optimal (Moore 1968).
    """
    on_time, now = np.ones(len(p), bool), 0
    taken: list[tuple[float, int, int]] = []
    keys, times, dates = (-ratios(p, w)).tolist(), p.tolist(), d.tolist()
    for job in np.argsort(d, kind="stable").tolist():
        heapq.heappush(taken, (keys[job], -times[job], job))
        now += times[job]
        while on_time[job] and now > dates[job]:
            dropped = heapq.heappop(taken)[-1]
            on_time[dropped] = False
            now -= times[dropped]
    return on_time


def heaviest_on_time(p: Ints, d: Ints, w: Ints) -> OnTime | None:
    """Choose the heaviest set of jobs that can all be on time.

    This is the dynamic programme of Lawler and Moore (1969), over the weight that is on time. The
    result is None if the weights are so many and so fine that it would take too long.
    """
    if w.min() == w.max():
        return moore_hodgson(p, d, np.ones_like(w))
    w = w // np.gcd.reduce(w)
    total = int(w.sum())
    if len(p) * (total + 1) > _MOST_CELLS:
        return None
    # The least time in which jobs of each total weight can all end on time.
    shortest = np.full(total + 1, _NEVER)
    shortest[0] = 0
    order, takes = np.argsort(d, kind="stable"), np.zeros((len(p), total + 1), bool)
    for job in order:
        finish = shortest[: total + 1 - w[job]] + p[job]
        better = (finish <= d[job]) & (finish < shortest[w[job] :])
        shortest[w[job] :][better] = finish[better]
        takes[job, w[job] :] = better
    on_time, weight = np.zeros(len(p), bool), np.flatnonzero(shortest < _NEVER)[-1]
    for job in order[::-1]:
        if takes[job, weight]:
            on_time[job] = True
            weight -= w[job]
    return on_time


def least_tardy_weight(r: Ints, p: Ints, d: Ints, w: Ints, speed: int = 1) -> int:
    """Return a lower bound on the tardy weight of jobs with release dates.

    The machine works at `speed`. Some jobs are late even alone. The others are taken to be released
    with the first of them.
    """
    hopeless = r + p > d
    lost = int(w[hopeless].sum())
    r, p, d, w = (column[~hopeless] for column in (r, p, d, w))
    if not len(p):
        return lost
    room = (d - r.min()) * speed
    on_time = heaviest_on_time(p, room, w)
    if on_time is not None:
        return lost + int(w[~on_time].sum())
    fewest = np.count_nonzero(~moore_hodgson(p, room, np.ones_like(w)))
    return lost + int(np.sort(w)[:fewest].sum())
