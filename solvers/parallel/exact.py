"""Proofs for small lists, by dynamic programming over sets of jobs.

First each set gets its least cost on one machine. A label is one way to run a set: when it ends,
with which job, and at what cost. It is dropped if another ends no later, in the same family and at
no more cost, or if it cannot lead below the value to beat. Then the sets are dealt to the machines.
"""

from dataclasses import replace

import numpy as np

from solvers.core.arrays import Ints, Records, record
from solvers.core.clock import expired, seconds_left
from solvers.core.compiled import as_int, borrowing, kernel
from solvers.core.model import Solution
from solvers.core.objective import MAKESPAN, Costs, combined, job_cost
from solvers.parallel.bounds import least_setups
from solvers.parallel.instance import IDLE, ParallelInstance, ParallelJobs
from solvers.parallel.schedule import solution_of

MOST_JOBS = 20
_LABEL = record(time=np.int64, cost=np.int64, before=np.int32, job=np.int16, family=np.int16)
_MOST_LABELS = 2**24  # 400 MB, which is touched only as it fills
_NEVER = 2**61
_SETS_PER_CALL = 2**12  # Python sees Ctrl-C only between calls.


def prove(instance: ParallelInstance, known: Solution, deadline: float) -> Solution | None:
    """Return an optimal schedule, which may be `known`, or None if time or memory runs out."""
    n, machines, costs = instance.n, instance.usable_machines, instance.costs
    # For the makespan a label's time is its cost too, and the work left gives a better bound.
    makespan, is_max = instance.objective == MAKESPAN, costs.is_max
    families, family = np.unique(instance.family, return_inverse=True)
    setups = np.ascontiguousarray(instance.setups[np.append(families, IDLE)][:, families])
    jobs = instance.jobs._replace(family=family, setups=setups)
    shortest, by_family = least_setups(instance) + instance.p, np.argsort(family)
    labels = np.empty(min(_MOST_LABELS, 2**n * 4096), _LABEL)
    labels[0] = 0, 0, -1, -1, IDLE
    first, alone = np.ones(2**n + 1, np.int64), np.zeros(2**n, np.int64)
    first[0], to_beat = 0, int(known.value)
    for low in range(1, 2**n, _SETS_PER_CALL):
        sets = low, min(low + _SETS_PER_CALL, 2**n)
        terms = makespan, machines == 1, to_beat
        room = _label(jobs, costs, shortest, by_family, terms, sets, labels, first, alone)
        if not room or not seconds_left(deadline):
            return None

    # Machine k gets none of the first k jobs, so its table leaves their bits out.
    tables = [alone[:: 2 ** (machines - 1)].copy()]
    for machine in range(machines - 2, 0, -1):
        tables.insert(0, np.zeros(2 ** (n - machine), np.int64))
        if not _share_all(alone, tables[1], machine, is_max, deadline, tables[0]):
            return None
    left, shares = 2**n - 1, []
    value = alone[left]
    for machine in range(machines - 1):
        least, share = _share(alone, tables[machine], machine, is_max, left) if left else (0, 0)
        if machine == 0:
            value = least
        if value >= to_beat:
            break
        shares.append(share)
        left -= share
    if value >= to_beat:
        return replace(known, optimal=True, bound=known.value)
    lines = [_jobs_of(labels, first, each) for each in (*shares, left)]
    sequence, machine_of = np.array([job for line in lines for job in line]), np.empty(n, np.int64)
    machine_of[sequence] = np.repeat(np.arange(machines), [len(line) for line in lines])
    return solution_of(instance, sequence, machine_of, optimal=True, evaluations=int(first[-1]))


def _jobs_of(labels: Records, first: Ints, chosen: int) -> list[int]:
    """Return a set's jobs in their best order on one machine, by tracing its cheapest label."""
    of_set = labels[first[chosen] : first[chosen + 1]]
    label, backwards = of_set[of_set["cost"].argmin()], []
    while label["job"] >= 0:
        backwards.append(int(label["job"]))
        label = labels[label["before"]]
    return backwards[::-1]


@kernel
def _label(
    jobs: ParallelJobs,
    costs: Costs,
    shortest: Ints,
    by_family: Ints,
    terms: tuple[bool, bool, int],
    sets: tuple[int, int],
    labels: Records,
    first: Ints,
    alone: Ints,
) -> bool:
    """Give these sets their labels, and their values in `alone`. Return False if room runs out."""
    makespan, one_machine, to_beat = terms
    for chosen in range(sets[0], sets[1]):
        end = rivals = first[chosen]
        for job in by_family:
            if not chosen >> job & 1:
                continue
            family, rest = jobs.family[job], chosen - (1 << job)
            p, r, own_setup = jobs.p[job], jobs.r[job], jobs.own_setup[job]
            w, origin = costs.w[job], costs.origin[job]
            if end > rivals and labels[rivals].family != family:
                rivals = end
            for index in range(first[rest], first[rest + 1]):
                before = labels[np.uint64(index)]
                ready = before.time + jobs.setups[before.family, family] + own_setup
                time = max(ready, r) + p
                cost = combined(costs.is_max, before.cost, job_cost(costs.power, w, time - origin))
                if _is_dominated(labels, rivals, end, time, cost):
                    continue
                now = time if one_machine else 0
                if makespan:
                    least = _end_at_least(shortest, chosen, now)
                elif costs.power == 1:  # as a constant, it need not be tested for each job
                    least = _cost_at_least(jobs, costs, as_int(1), shortest, chosen, now)
                else:
                    least = _cost_at_least(jobs, costs, costs.power, shortest, chosen, now)
                if combined(costs.is_max, cost, least) >= to_beat:
                    continue
                end = _without_dominated(labels, rivals, end, time, cost)
                if end == len(labels):
                    return False
                new = labels[end]
                new.time, new.cost, new.before, new.job, new.family = time, cost, index, job, family
                end += 1
        first[chosen + 1], alone[chosen] = end, _NEVER
        for index in range(first[chosen], end):
            alone[chosen] = min(alone[chosen], labels[index].cost)
    return True


@borrowing
def _is_dominated(labels: Records, first: int, end: int, time: int, cost: int) -> bool:
    found = False
    for index in range(first, end):
        label = labels[np.uint64(index)]  # unsigned, which spares the check for a negative index
        found |= (label.time <= time) & (label.cost <= cost)
    return found


@borrowing
def _without_dominated(labels: Records, first: int, end: int, time: int, cost: int) -> int:
    """Drop the labels that this time and cost dominate, and return the new end."""
    kept = first
    for index in range(first, end):
        if labels[index].time < time or labels[index].cost < cost:
            labels[kept] = labels[index]
            kept += 1
    return kept


@borrowing
def _cost_at_least(
    jobs: ParallelJobs, costs: Costs, power: int, shortest: Ints, done: int, now: int
) -> int:
    """Return a bound on the cost of the jobs not yet done, if none can begin before `now`.

    With several machines, `now` is 0.
    """
    cost = 0
    for job in range(len(shortest)):
        if not done >> job & 1:
            finish = max(now + shortest[job], jobs.r[job] + jobs.p[job])
            more = job_cost(power, costs.w[job], finish - costs.origin[job])
            cost = combined(costs.is_max, cost, more)
    return cost


@borrowing
def _end_at_least(shortest: Ints, done: int, now: int) -> int:
    """Return a bound on when the jobs not yet done will end, if none can begin before `now`."""
    end = now
    if now > 0:
        for job in range(len(shortest)):
            if not done >> job & 1:
                end += shortest[job]
    return end


@kernel
def _share(alone: Ints, after: Ints, machine: int, is_max: bool, chosen: int) -> tuple[int, int]:
    """Return a set's least value on this machine and those after it, and this machine's share.

    The share always holds the set's first job.
    """
    lowest = chosen & -chosen
    others = rest = chosen - lowest
    least, best = _NEVER, chosen
    while True:
        here, later = alone[chosen - rest], after[rest >> (machine + 1)]
        value = combined(is_max, here, later)
        if value < least:
            least, best = value, chosen - rest
        if rest == 0:
            return least, best
        rest = (rest - 1) & others


@kernel
def _share_all(
    alone: Ints, after: Ints, machine: int, is_max: bool, deadline: float, table: Ints
) -> bool:
    """Fill `table` with the value of `_share` for every set. Return False if time runs out."""
    for index in range(1, len(table)):
        if index % 64 == 0 and expired(deadline):
            return False
        table[index] = _share(alone, after, machine, is_max, index << machine)[0]
    return True
