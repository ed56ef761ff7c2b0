"""Schedules for the weighted number of tardy jobs, in which a job that will be late goes last."""

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.compiled import kernel
from solvers.core.model import Solution
from solvers.core.objective import Objective
from solvers.parallel.instance import IDLE, ParallelInstance, ParallelJobs
from solvers.parallel.schedule import setup_before, solution_of, soonest_machine
from solvers.single.tardy_jobs import moore_hodgson


def counts_tardy_jobs(objective: Objective) -> bool:
    """Return whether the objective is a weighted or plain number of tardy jobs."""
    return objective.needs_due_dates and objective.power == 0 and not objective.is_max


def moore(instance: ParallelInstance) -> Solution:
    """Schedule by Moore and Hodgson's algorithm, extended to several machines.

    It chooses the on-time jobs as if one machine did the work of all. They go first, by due date,
    and the others follow. Each takes the machine on which it starts soonest, unless it would be
    late there. On one plain machine with equal weights, this is optimal.
    """
    jobs, machines = instance.jobs, instance.usable_machines
    chosen = moore_hodgson(jobs.p + jobs.own_setup, jobs.due * machines, jobs.w)
    order = np.lexsort((instance.tie_rank, jobs.due, ~chosen))
    late = np.zeros(instance.n, bool)
    _mark_late(jobs, order, np.zeros(machines, np.int64), np.full(machines, IDLE), late)
    return solution_of(instance, order[np.argsort(late[order], kind="stable")])


@kernel
def _mark_late(jobs: ParallelJobs, order: Ints, free: Ints, last: Ints, late: np.ndarray) -> None:
    for job in order:
        machine = soonest_machine(jobs, job, free, last)
        start = max(jobs.r[job], free[machine] + setup_before(jobs, job, last[machine]))
        late[job] = start + jobs.p[job] > jobs.due[job]
        if not late[job]:
            free[machine], last[machine] = start + jobs.p[job], jobs.family[job]
