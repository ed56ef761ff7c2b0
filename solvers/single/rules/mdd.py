"""Baker and Bertrand's MDD rule, the least max(d, t + p) next, in O(n log n)."""

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.compiled import kernel, subkernel
from solvers.single.instance import SingleInstance


def modified_due_date_order(instance: SingleInstance) -> Ints:
    """Return the order in which MDD takes the jobs."""
    ties = instance.tie_order
    p, d = instance.p[ties], instance.d[ties]
    order, heap = np.empty((2, instance.n), np.int64)
    _schedule(p, d, np.argsort(d, kind="stable"), np.argsort(d - p), heap, order)
    return ties[order]


@kernel
def _schedule(p: Ints, d: Ints, by_due: Ints, by_slack: Ints, heap: Ints, order: Ints) -> None:
    """Fill `order` by MDD. The jobs must be numbered shortest first.

    A job with slack has the key d. A job without slack waits in the heap.
    """
    n = len(p)
    time = size = due = critical = 0
    for step in range(n):
        while critical < n and d[by_slack[critical]] - p[by_slack[critical]] <= time:
            if p[by_slack[critical]] >= 0:
                _push(heap, size, by_slack[critical])
                size += 1
            critical += 1
        while due < n and d[by_due[due]] - p[by_due[due]] <= time:
            due += 1
        if size > 0 and (due == n or (time + p[heap[0]], heap[0]) < (d[by_due[due]], by_due[due])):
            job = heap[0]
            size -= 1
            _replace_least(heap, size, heap[size])
        else:
            job = by_due[due]
            due += 1
        order[step] = job
        time += p[job]
        # Marks the job as done, and leaves its slack as it was.
        d[job] -= p[job] + 1
        p[job] = -1


@subkernel
def _push(heap: Ints, hole: int, job: int) -> None:
    while hole > 0 and job < heap[(hole - 1) // 2]:
        heap[hole] = heap[(hole - 1) // 2]
        hole = (hole - 1) // 2
    heap[hole] = job


@subkernel
def _replace_least(heap: Ints, size: int, job: int) -> None:
    hole, child = 0, 1
    while child < size:
        if child + 1 < size and heap[child + 1] < heap[child]:
            child += 1
        if job < heap[child]:
            break
        heap[hole] = heap[child]
        hole, child = child, 2 * child + 1
    heap[hole] = job
