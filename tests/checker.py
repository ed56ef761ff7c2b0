"""The one check of schedules, in plain Python on plain numbers. It imports none of our code."""

from collections import defaultdict
from itertools import pairwise
from types import SimpleNamespace

IDLE = None  # stands for the job before a machine's first
FORMULAS = {
    "tardiness": lambda jobs: sum(job.w * job.late for job in jobs),
    "makespan": lambda jobs: max(job.end for job in jobs),
    "flowtime": lambda jobs: sum(job.w * job.flow for job in jobs),
    "tardy_jobs": lambda jobs: sum(job.w for job in jobs if job.late > 0),
    "max_tardiness": lambda jobs: max(job.late for job in jobs),
    "max_flowtime": lambda jobs: max(job.flow for job in jobs),
}


def check_schedule(rows, p, *, release=None, setup=None, machines=None, tolerance=0):
    """Assert that the rows can be carried out, and return when each job ends.

    A row is a dict with `job`, `machine`, `start` and `finish`. `p` and `release` are dicts by job,
    `setup(before, job)` is a function, and `machines` holds the machines that there are. Jobs that
    start together on a machine, as those of no length can, run in the order of their rows.
    """
    assert sorted(map(repr, p)) == sorted(repr(row["job"]) for row in rows), "not each job once"
    lines = defaultdict(list)
    for row in rows:
        job = row["job"]
        assert machines is None or row["machine"] in machines, f"{job} has no real machine"
        assert abs(row["finish"] - row["start"] - p[job]) <= tolerance, f"{job} has a wrong length"
        assert row["start"] >= (release[job] if release else 0) - tolerance, f"{job} starts early"
        lines[row["machine"]].append(row)
    for line in lines.values():
        line.sort(key=lambda row: (row["start"], row["finish"]))
        for before, row in pairwise([{"job": IDLE, "finish": 0}, *line]):
            ready = before["finish"] + (setup(before["job"], row["job"]) if setup else 0)
            assert row["start"] >= ready - tolerance, f"{row['job']} starts on a busy machine"
    return {row["job"]: row["finish"] for row in rows}


def objective_value(objective, finish, *, due=None, weight=None, release=None):
    """All arguments but the first are dicts by job."""
    jobs = [
        SimpleNamespace(
            end=end,
            w=weight[job] if weight else 1,
            late=max(0, end - due[job]) if due else None,
            flow=end - release[job] if release else end,
        )
        for job, end in finish.items()
    ]
    return FORMULAS[str(objective)](jobs)


def parallel_value(instance, sequence, machine_of):
    """Check and cost the schedule in which each machine runs its jobs in order, without delay."""
    p, d, w, r = (dict(enumerate(getattr(instance, name).tolist())) for name in "pdwr")
    table, family = instance.setups.tolist(), instance.family.tolist()
    own = instance.own_setup.tolist()

    def setup(before, job):
        return table[-1 if before is IDLE else family[before]][family[job]] + own[job]

    rows, state = [], defaultdict(lambda: (IDLE, 0))
    for job in map(int, sequence):
        machine = int(machine_of[job])
        before, free = state[machine]
        start = max(r[job], free + setup(before, job))
        state[machine] = job, start + p[job]
        rows.append({"job": job, "machine": machine, "start": start, "finish": start + p[job]})
    finish = check_schedule(rows, p, release=r, setup=setup, machines=range(instance.machines))
    return objective_value(instance.objective, finish, due=d, weight=w, release=r)


def check_parallel(instance, solution):
    """Assert that a solution of the parallel shop is valid, and is worth what it says."""
    assert solution.value == parallel_value(instance, solution.sequence, solution.machines)


def check_job_shop_schedule(rows, routes, *, release=None, tolerance=0):
    """Assert that the rows can be carried out, and return when each job ends.

    A row also has a `step`. `routes` holds, by job, each step's (step, machine, time) in order.
    """
    steps = {(job, step): (at, p) for job, route in routes.items() for step, at, p in route}
    operations = [row | {"job": (row["job"], row["step"])} for row in rows]
    finish = check_schedule(operations, {k: p for k, (_, p) in steps.items()}, tolerance=tolerance)
    start = {row["job"]: row["start"] for row in operations}
    for row in operations:
        assert row["machine"] == steps[row["job"]][0], f"{row['job']} is on the wrong machine"
    ends = {}
    for job, route in routes.items():
        ends[job] = release[job] if release else 0
        for step, _, _ in route:
            assert start[job, step] >= ends[job] - tolerance, f"step {step} of {job} starts early"
            ends[job] = finish[job, step]
    return ends


def job_shop_rows(instance, sequence):
    """The schedule in which the operations are placed in this order, each as early as it can be."""
    first, machine, p = (getattr(instance, name).tolist() for name in ("first", "machine", "p"))
    job_of = {at: job for job, span in enumerate(pairwise(first)) for at in range(*span)}
    rows, ready, free = [], instance.r.tolist(), defaultdict(int)
    for step in map(int, sequence):
        job, at = job_of[step], machine[step]
        start = max(ready[job], free[at])
        ready[job] = free[at] = start + p[step]
        rows.append({"job": job, "step": step, "machine": at, "start": start, "finish": free[at]})
    return rows


def check_job_shop(instance, solution):
    """Assert that a solution of a static job shop is valid, and is worth what it says."""
    steps = list(zip(range(len(instance.p)), instance.machine, instance.p, strict=True))
    routes = {job: steps[a:b] for job, (a, b) in enumerate(pairwise(instance.first))}
    release, weight = dict(enumerate(instance.r.tolist())), dict(enumerate(instance.w.tolist()))
    due = None if instance.d is None else dict(enumerate(instance.d.tolist()))
    finish = check_job_shop_schedule(
        job_shop_rows(instance, solution.sequence), routes, release=release
    )
    assert solution.value == objective_value(
        instance.objective, finish, due=due, weight=weight, release=release
    )
