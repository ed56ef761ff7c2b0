"""When everything runs, worked out from the numbers as they were given, so exactly."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import add, sub

import numpy as np

from gp.problems import problem_of
from solvers.core.model import Solution
from solvers.core.objective import Objective
from solvers.files import JobList
from solvers.jobshop.instance import JobShopInstance
from solvers.jobshop.schedule import placement, setup_ends, setup_starts

Amount = int | float


def amounts(multiples: list[int], scale: int) -> list[Amount]:
    """Convert multiples on a scale to the file's units. Whole numbers stay whole."""
    if scale == 1:
        return list(multiples)
    return [each / scale if each % scale else each // scale for each in multiples]


@dataclass(frozen=True, eq=False)
class Timetable:
    """The machine and the exact times of every operation.

    Times are multiples on the scale of `jobs.p`. Outside a job shop, a job is one operation.
    """

    jobs: JobList
    order: list[int]  # the operations, by their start
    # By operation.
    option: Sequence[int]  # its place in `jobs.p`
    job: list[int]
    machine: list[int]  # NO_MACHINE is -1
    setup: list[int]
    setup_start: list[int]
    start: list[int]
    finish: list[int]
    # By job.
    end: list[int]

    @classmethod
    def of(cls, jobs: JobList, solution: Solution) -> "Timetable":
        """Work out the times of a solution.

        Each machine takes its operations in the solution's order, each as early as it can.
        """
        if isinstance(jobs.instance, JobShopInstance) and not jobs.instance.is_plain:
            return cls._of_flexible(jobs, jobs.instance, solution)
        places = problem_of(jobs.instance).placement(jobs.instance, solution)
        job_of, machine_of = (column.tolist() for column in places)
        order, p = solution.sequence.tolist(), jobs.p.multiples
        ready = list(jobs.r.multiples) if jobs.r else [0] * jobs.instance.n
        free = [0] * len(jobs.machines)
        last: list[int | None] = [None] * len(free)
        setup, start = [0] * len(p), [0] * len(p)
        has_setups = jobs.setups or jobs.own_setup
        for operation in order:
            job, machine = job_of[operation], machine_of[operation]
            at = free[machine]
            if has_setups:
                setup[operation], last[machine] = jobs.setup(last[machine], operation), operation
                # A step's set-up is part of the step, so it too waits for the job.
                at = (max(at, ready[job]) if jobs.steps else at) + setup[operation]
            if ready[job] > at:
                at = ready[job]
            start[operation] = at
            free[machine] = ready[job] = at + p[operation]
        order.sort(key=start.__getitem__)
        begins, finish = list(map(sub, start, setup)), list(map(add, start, p))
        return cls(
            jobs, order, range(len(p)), job_of, machine_of, setup, begins, start, finish, ready
        )

    @classmethod
    def _of_flexible(cls, jobs: JobList, shop: JobShopInstance, solution: Solution) -> "Timetable":
        placed = placement(shop, solution.sequence, solution.machines)
        assert jobs.shop
        own_setup, machine = jobs.shop.own_setup[placed.option], np.array(jobs.shop.machine)
        by_operation = placed.option, shop.job, machine[placed.option], placed.setup + own_setup
        start = setup_ends(shop, placed.option, placed.start, own_setup)
        times = setup_starts(shop, placed), start, placed.finish
        ends = placed.finish[shop.first[1:] - 1]
        order = solution.sequence[np.argsort(start[solution.sequence], kind="stable")]
        return cls(jobs, *(each.tolist() for each in (order, *by_operation, *times, ends)))

    @cached_property
    def tardiness(self) -> list[int]:
        """The tardiness of each job. Without due dates no job is late."""
        due = self.jobs.d.multiples if self.jobs.d else self.end
        return [end - d if end > d else 0 for end, d in zip(self.end, due, strict=True)]

    @cached_property
    def flow_time(self) -> list[int]:
        """The flow time of each job, from its release to its end."""
        released = self.jobs.r.multiples if self.jobs.r else [0] * len(self.end)
        return [end - r for end, r in zip(self.end, released, strict=True)]

    def value(self, objective: Objective) -> Amount:
        """Compute an objective's value, in the file's units."""
        jobs, zeros = self.jobs, [0] * len(self.end)
        # As Python's own integers, since the numbers as given need not fit 64 bits.
        r, d, w = (
            np.array(each.multiples if each else zeros, object) for each in (jobs.r, jobs.d, jobs.w)
        )
        value = objective.costs(r, d, w).value(np.array(self.end, object))
        return amounts([int(value)], objective.unit(jobs.p.scale, jobs.w.scale))[0]
