"""The jobs that can be put first or last without a search."""

import numpy as np

from solvers.core.arrays import Ints
from solvers.single.instance import SingleInstance


def settle_ends(instance: SingleInstance) -> tuple[Ints, Ints, Ints]:
    """Head, middle and tail of an optimal sequence. Only the middle remains to be ordered."""
    p, d, w, jobs = instance.p, instance.d, instance.w, instance.tie_order
    instant, jobs = jobs[p[jobs] == 0], jobs[p[jobs] > 0]
    weightless, jobs = jobs[w[jobs] == 0], jobs[w[jobs] > 0]

    # A job that is on time even in the last place can stay there.
    by_due = jobs[np.argsort(d[jobs], kind="stable")]
    late = np.flatnonzero(np.cumsum(p[by_due]) > d[by_due])
    jobs, on_time = np.split(by_due, [late[-1] + 1 if late.size else 0])

    # The job with the least p / w goes first if it is late even there.
    jobs = jobs[np.argsort(p[jobs] / w[jobs], kind="stable")]
    early = np.flatnonzero(np.cumsum(p[jobs]) < d[jobs])
    overdue = early[0] if early.size else len(jobs)
    if np.any(p[jobs[:-1]] * w[jobs[1:]] > p[jobs[1:]] * w[jobs[:-1]]):
        overdue = 0  # Ratios too close for floating point to sort.
    head, tail = np.concatenate([instant, jobs[:overdue]]), np.concatenate([on_time, weightless])
    return head, jobs[overdue:], tail
