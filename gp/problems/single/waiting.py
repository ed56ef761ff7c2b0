"""The terminals `wait` and `sure_wait`: how long a job should wait for better jobs.

A better job has a smaller p / w. Put the job and the better jobs in order of due date. Moving it
further back costs its own tardiness, and spares each job that it passes up to p of theirs. This is
Holsenback and Russell's net benefit of relocation, estimated once, before the first step.
"""

import math

import numpy as np

from solvers.core.arrays import Floats, Ints, ratios
from solvers.core.compiled import kernel
from solvers.single.instance import SingleInstance

# Beyond 7,071 jobs, neighbours in due date share a slot, so that no list takes more steps.
_MOST_STEPS = 50_000_000


def work_per_weight(jobs: SingleInstance) -> Floats:
    """Return each job's p / w, which is infinite for a job without weight."""
    return ratios(jobs.p, jobs.w)


def best_ends(jobs: SingleInstance, doubt: float) -> Floats:
    """Estimate the best time for each job to end, or 0 if it should keep its place.

    A job that is hardly better may well be moved back too. So in telling how late the others are, a
    share of its work does not count: `doubt` times the fourth power of the ratio of their p / w.
    """
    keys, ties = work_per_weight(jobs), jobs.tie_order
    order = ties[np.lexsort((keys[ties], jobs.d[ties]))]
    p, d, w = (column[order].astype(float) for column in (jobs.p, jobs.d, jobs.w))
    size, ends = math.ceil(jobs.n**2 / _MOST_STEPS), np.empty(jobs.n)
    best_first, slots = np.argsort(keys[order], kind="stable"), np.zeros((3, -(-jobs.n // size)))
    ends[order] = _best_ends(p, d, w, best_first, slots, size, doubt)
    return ends


@kernel
def _best_ends(
    p: Floats, d: Floats, w: Floats, best_first: Ints, slots: Floats, size: int, doubt: float
) -> Floats:
    """Find each job's best end, from the best job to the worst.

    A job joins its slot after its own turn, so the slots hold only better jobs.
    """
    ends, work, doubtful, weight = np.zeros(len(p)), slots[0], slots[1], slots[2]
    for job in best_first:
        if p[job] == 0 or w[job] == 0:
            weight[job // size] += w[job]
            continue
        ratio, home = p[job] / w[job], job // size
        power = (ratio * ratio) * (ratio * ratio)
        end, unsure, share = p[job], 0.0, doubt / power
        for slot in range(home + 1):
            end, unsure = end + work[slot], unsure + doubtful[slot]
        spared, best = 0.0, -w[job] * max(0.0, end - d[job])
        for slot in range(home + 1, len(work)):
            end, unsure = end + work[slot], unsure + doubtful[slot]
            spared += weight[slot] * min(p[job], max(0.0, end - share * unsure - d[slot * size]))
            benefit = spared - w[job] * max(0.0, end - d[job])
            if benefit > best:
                best, ends[job] = benefit, end
        work[home] += p[job]
        doubtful[home] += p[job] * power
        weight[home] += w[job]
    return ends
