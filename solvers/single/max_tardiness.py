"""The least maximum lateness on one machine, which bounds that of larger shops."""

import heapq

import numpy as np

from solvers.core.arrays import Ints


def least_max_lateness(r: Ints, p: Ints, d: Ints, speed: int = 1) -> int:
    """Return the least maximum lateness if jobs may be interrupted.

    This is preemptive EDD: the released job that is due first runs (Horn 1974). If all jobs are
    released together, it interrupts none (Jackson 1955). The machine works at `speed`, and the
    result is rounded up.
    """
    order = np.argsort(r, kind="stable")[::-1]
    # Times count in steps of 1 / speed, and so stay whole.
    coming = [
        (release * speed, due, work)
        for release, due, work in np.column_stack([r, d, p])[order].tolist()
    ]
    waiting: list[tuple[int, int]] = []
    now, lateness = 0, []
    while coming or waiting:
        if not waiting:
            now = max(now, coming[-1][0])
        while coming and coming[-1][0] <= now:
            heapq.heappush(waiting, coming.pop()[1:])
        due, work = heapq.heappop(waiting)
        run = min(work, coming[-1][0] - now) if coming else work
        now += run
        if run < work:
            heapq.heappush(waiting, (due, work - run))
        else:
            lateness.append(-(now // -speed) - due)
    return max(lateness)
