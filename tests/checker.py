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


def check_job_shop_schedule(
    rows, routes, *, release=None, steps=None, setup=None, down=None, tolerance=0
):
    """Assert that the rows can be carried out, and return when each job ends.

    A row also has a `step`. `routes` holds, by job, each step's (step, machine, time) in order; a
    step with several options stands once for each. A machine of None is no machine. `steps` may
    hold a `lag`, `release` and `fixed_start` by (job, step). `setup(machine, before, after)` takes
    two such pairs, and `down` lists each machine's (start, finish).
    """
    options = defaultdict(dict)
    for job, route in routes.items():
        for step, machine, time in route:
            options[job, step][machine] = time
    row_of = {(row["job"], row["step"]): row for row in rows}
    assert len(rows) == len(row_of) and row_of.keys() == options.keys(), "not each step once"
    lines = defaultdict(list)
    for key, row in row_of.items():
        assert row["machine"] in options[key], f"{key} is on the wrong machine"
        pauses = (down or {}).get(row["machine"], [])
        assert not any(a <= row["start"] < b for a, b in pauses), f"{key} starts in a downtime"
        end = done_at(row["start"], options[key][row["machine"]], pauses)
        assert abs(row["finish"] - end) <= tolerance, f"{key} has a wrong length"
        lines[row["machine"]].append(key)
    for machine in lines.keys() - {None}:
        free, before = 0, IDLE
        for key in sorted(
            lines[machine], key=lambda it: (row_of[it]["start"], row_of[it]["finish"])
        ):
            change = setup(machine, before, key) if setup else 0
            free = done_at(free, change, (down or {}).get(machine, []))
            assert row_of[key]["start"] >= free - tolerance, f"{key} overlaps what comes before"
            free, before = row_of[key]["finish"], key
    ends, ready = {}, dict(release or dict.fromkeys(routes, 0))
    for job, step in options:
        start, own = row_of[job, step]["start"], (steps or {}).get((job, step), {})
        earliest = max(ready[job], own.get("release", 0))
        assert start >= earliest - tolerance, f"step {step} of {job} starts early"
        assert abs(start - own.get("fixed_start", start)) <= tolerance, (
            f"{job} misses a fixed start"
        )
        ends[job] = row_of[job, step]["finish"]
        ready[job] = ends[job] + own.get("lag", 0)
    return ends


def done_at(begin, work, pauses):
    """When so much work is done, if it stops over each of the pauses."""
    for start, finish in sorted(pauses):
        if work and start < begin + work and finish > begin:
            work, begin = work - max(0, start - begin), finish
    return begin + work


def job_shop_terms(instance):
    """An instance as the arguments of `check_job_shop_schedule`. Steps are its operations."""
    machine, p, count = instance.machine.tolist(), instance.p.tolist(), instance.first[-1]
    options = range(count + 1) if instance.options is None else instance.options
    routes, steps, down = defaultdict(list), defaultdict(dict), defaultdict(list)
    for job, span in enumerate(pairwise(instance.first)):
        for step in range(*span):
            for at in range(options[step], options[step + 1]):
                routes[job].append((step, None if machine[at] < 0 else machine[at], p[at]))
            columns = instance.lag, instance.step_release, instance.fixed_start
            for name, column in zip(("lag", "release", "fixed_start"), columns, strict=True):
                if column is not None and column[step] >= 0:
                    steps[job, step][name] = int(column[step])
    for at, start, finish in [] if instance.downtime is None else instance.downtime.tolist():
        down[at].append((start, finish))

    def setup(at, before, after):
        if instance.setups is None:
            return 0
        table = instance.setups[at if len(instance.setups) > 1 else 0]
        row = 0 if before is IDLE else instance.family[before[1]] + 1
        return int(table[row, instance.family[after[1]]])

    release = dict(enumerate(instance.r.tolist()))
    return {"routes": routes, "release": release, "steps": steps, "setup": setup, "down": down}


def job_shop_rows(instance, sequence, machines=None, terms=None):
    """The schedule in which the operations are placed in this order, each as early as it can be."""
    shop = SimpleNamespace(**(terms or job_shop_terms(instance)))
    job_of = {step: job for job, route in shop.routes.items() for step, _, _ in route}
    times = {(step, at): p for route in shop.routes.values() for step, at, p in route}
    rows, ready, last = [], dict(shop.release), defaultdict(lambda: (0, IDLE))
    for step in map(int, sequence):
        job, at = job_of[step], int((instance.machine if machines is None else machines)[step])
        at, own = None if at < 0 else at, shop.steps[job, step]
        start = max(ready[job], own.get("release", 0), own.get("fixed_start", 0))
        if at is not None:
            free, before = last[at]
            start = max(start, done_at(free, shop.setup(at, before, (job, step)), shop.down[at]))
        for since, until in sorted(shop.down[at]):
            start = until if since <= start < until else start
        finish = done_at(start, times[step, at], shop.down[at])
        ready[job], last[at] = finish + own.get("lag", 0), (finish, (job, step))
        rows.append({"job": job, "step": step, "machine": at, "start": start, "finish": finish})
    return rows


def job_shop_value(instance, finish):
    """The instance's objective, given when each job ends."""
    release, weight = dict(enumerate(instance.r.tolist())), dict(enumerate(instance.w.tolist()))
    due = None if instance.d is None else dict(enumerate(instance.d.tolist()))
    return objective_value(instance.objective, finish, due=due, weight=weight, release=release)


def check_job_shop(instance, solution):
    """Assert that a solution of a static job shop is valid, and is worth what it says."""
    terms = job_shop_terms(instance)
    rows = job_shop_rows(instance, solution.sequence, solution.machines, terms)
    assert solution.value == job_shop_value(instance, check_job_shop_schedule(rows, **terms))
