"""Awkward job shops, and a slow twin of the simulation that works from the definitions."""

import tarfile
from dataclasses import replace
from itertools import pairwise, permutations, product
from types import SimpleNamespace

import numpy as np

from solvers.core.objective import OBJECTIVES
from solvers.jobshop.instance import JobShopInstance
from solvers.jobshop.schedule import placement, require_valid
from tests.checker import job_shop_rows, job_shop_terms, job_shop_value
from tests.support import DATA


def timetable(instance, sequence, machines=None):
    """Return each operation's start and finish, for a sequence of them all."""
    require_valid(instance, sequence)
    placed = placement(instance, sequence, machines)
    return placed.start, placed.finish


def public(name):
    with tarfile.open(DATA / "job-shop" / "instances.tar.xz") as archive:
        lines = archive.extractfile(name).read().decode().splitlines()
    rows = [list(map(int, line.split())) for line in lines if line.strip() and line[0] != "#"]
    routes = [list(zip(row[::2], row[1::2], strict=True)) for row in rows[1:]]
    return JobShopInstance.of(routes, name=name)


def awkward_shops(count, seed=0, most_jobs=12, spreads=(0, 15, 60), objectives=OBJECTIVES):
    """Full of ties and zeros, with routes of any length that may return to a machine."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        n, machines, longest = (
            rng.integers(1, most_jobs + 1),
            rng.integers(1, 5),
            rng.choice([3, 9]),
        )
        routes = [
            [(rng.integers(machines), rng.integers(longest)) for _ in range(rng.integers(1, 6))]
            for _ in range(n)
        ]
        r = rng.integers(0, rng.choice(spreads) + 1, n)
        objective = str(rng.choice([*objectives]))
        d, w = r + rng.integers(-3, 40, n), rng.integers(1, 5, n)
        yield JobShopInstance.of(routes, d, w, r, objective=objective)


def assert_online(instance, solve):
    """Remove the later half of the jobs, and assert that all that started before the first of
    them was released starts as it did. Returns how many operations that is."""
    kept = instance.r <= np.median(instance.r)
    if kept.all():
        return 0
    operations = np.flatnonzero(kept[instance.job])
    first = np.append(0, np.cumsum(np.diff(instance.first)[kept]))
    per_job = (column[kept] for column in (instance.r, instance.w, instance.d))
    columns = first, instance.machine[operations], instance.p[operations], *per_job
    fewer, release = JobShopInstance("fewer", *columns, instance.objective), instance.r[~kept].min()
    before = timetable(instance, solve(instance).sequence)[0][operations]
    after = timetable(fewer, solve(fewer).sequence)[0]
    assert np.minimum(before, release).tolist() == np.minimum(after, release).tolist()
    return (before < release).sum()


def decisions(orders, sequence, active=False):
    """Replay a sequence, and assert that its scheme allows each step. Yields the facts of each
    step's candidates, and the place among them of the one that was taken."""
    p, machine = orders.p.tolist(), orders.machine.tolist()
    jobs = [
        SimpleNamespace(r=r, d=d, w=w, route=range(*span), left=list(range(*span)), ready=r)
        for r, d, w, span in zip(orders.r, orders.d, orders.w, pairwise(orders.first), strict=True)
    ]
    free = dict.fromkeys(machine, 0)

    def start(job):
        return max(job.ready, free[machine[job.left[0]]])

    def end(job):
        return start(job) + p[job.left[0]]

    horizon = 0
    for operation in sequence.tolist():
        horizon = max(horizon, min(start(job) for job in jobs if job.left))
        known = [job for job in jobs if job.r <= horizon]
        present = [job for job in known if job.left]
        taken = next(job for job in present if job.left[0] == operation)
        here = [job for job in present if machine[job.left[0]] == machine[operation]]
        now = min(map(start, here))
        if active:
            first = min(present, key=end)
            assert any(job is first for job in here)
            candidates = [job for job in here if start(job) < end(first) or job is first]
        else:
            assert now == horizon
            candidates = [job for job in here if job.ready <= now]
        # In a stream, the job that has just ended on this machine has not yet moved on.
        queued = [
            job
            for job in present
            if active or job.ready < now or (job.ready == now and not orders.endless)
        ]
        shop = SimpleNamespace(p=p, machine=machine, free=free, now=now, queued=queued)
        shop.known, shop.present = known, present
        place = [job is taken for job in candidates].index(True)
        yield [_facts(shop, job) for job in candidates], place
        taken.ready = free[machine[operation]] = end(taken)
        del taken.left[0]


def _facts(shop, job):
    """In the instance's units, by the names of the terminals."""
    p, machine, now = shop.p, shop.machine, shop.now
    this, *later = job.left

    def queue(at):
        return [each for each in shop.queued if machine[each.left[0]] == machine[at]]

    def work(jobs):
        return sum(p[each.left[0]] for each in jobs)

    def busy(at):
        return max(shop.free[machine[at]] - now, 0)

    def load(index):
        return sum(p[at] for each in shop.present for at in each.left if machine[at] == index)

    def share(amount, whole):
        return amount / whole if whole else 1.0

    loads = [load(index) for index in shop.free]
    left, delay = sum(p[at] for at in job.left), max(job.ready - now, 0)
    backlogs, finish = [busy(at) + work(queue(at)) for at in later], delay + p[this]
    for at, backlog in zip(later, backlogs, strict=True):
        finish = max(finish, backlog) + p[at]
    next_p, next_queue = (p[later[0]], queue(later[0])) if later else (0, [])
    done, spare = sum(p[at] for at in job.route) - left, max(job.d - now - left, 0)
    most_left = max(sum(p[at] for at in each.left) for each in shop.present)
    ahead = [each for each in next_queue if p[each.left[0]] * job.w < next_p * each.w]
    times = [p[at] for each in shop.known for at in each.route]
    return SimpleNamespace(
        **{"PT": p[this], "NPT": next_p, "WKR": left, "TAIL": left - p[this], "DONE": done},
        **{"NOR": len(later), "W": job.w, "PTW": p[this] / job.w, "rDD": job.d - now},
        **{"SL": job.d - now - left, "SPARE": spare, "EASE": share(spare, left)},
        **{"TIS": now - job.r, "OWT": max(now - job.ready, 0), "DELAY": delay},
        **{"NIQ": len(queue(this)), "WIQ": work(queue(this)), "NIS": len(shop.present)},
        **{"NINQ": len(next_queue), "WINQ": work(next_queue), "WOR": sum(backlogs)},
        **{"WAIT": sum(backlogs[:1]), "WAIT2": sum(backlogs[1:2]), "EWT": finish - delay - left},
        rFDD=job.r + done + p[this] - now,
        NWT=sum(map(busy, later[:1])),
        AHEAD=sum(map(busy, later[:1])) + work(ahead),
        QWKR=sum(p[at] * len(queue(at)) for at in later),
        LOAD=share(load(machine[this]), max(loads)),
        NLOAD=share(sum(load(machine[at]) for at in later[:1]), max(loads)),
        LWKR=share(sum(p[at] * load(machine[at]) for at in later), max(loads)),
        MAXLOAD=max(loads),
        MEANLOAD=sum(loads) / max(1, np.count_nonzero(loads)),
        MAXWKR=most_left,
        rWKR=share(left, most_left),
        mean_time=np.mean(times) or 1,
        mean_weight=np.mean([each.w for each in shop.known]),
    )


def shops_with_everything(count, seed=0, most_jobs=3, most_steps=2, objectives=OBJECTIVES):
    """Each has about half of the features. Its fixed starts are those of some plan."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        n, machines, families = (int(rng.integers(1, top + 1)) for top in (most_jobs, 3, 3))
        lowest, shortest = -rng.integers(2), rng.integers(2)
        routes = [
            [
                {at: rng.integers(shortest, 7) for at in rng.integers(lowest, machines, 2)}
                for _ in range(rng.integers(1, most_steps + 1))
            ]
            for _ in range(n)
        ]
        size, starts = sum(map(len, routes)), rng.integers(0, 20, 4)
        tables = rng.choice([1, machines])
        features = [
            {"lag": rng.integers(0, 4, size)},
            {"step_release": rng.integers(0, 12, size) * rng.integers(2, size=size)},
            {
                "family": rng.integers(families, size=size),
                "setups": rng.integers(0, 6, (tables, families + 1, families)) ** 2 // 4,
            },
            {
                "downtime": np.c_[
                    rng.integers(machines, size=4), starts, starts + rng.integers(5, size=4)
                ]
            },
        ]
        fields = {k: v for each in features if rng.random() < 0.5 for k, v in each.items()}
        r = rng.integers(0, rng.choice([1, 9]), n)
        d, w = r + rng.integers(-2, 14, n), rng.integers(1, 4, n)
        shop = JobShopInstance.of(
            routes, d, w, r, objective=str(rng.choice([*objectives])), **fields
        )
        if rng.random() < 0.4:
            sequence = np.argsort(rng.permutation(shop.job), kind="stable").argsort()
            start = timetable(shop, sequence)[0] + rng.integers(2) * (shop.downtime is None)
            shop = replace(shop, fixed_start=np.where(rng.random(size) < 0.35, start, -1))
        yield shop


def least_value(shop):
    """Of all orders of the operations, on all their machines, that keep the fixed starts."""
    terms, values = job_shop_terms(shop), []
    fixed = {step: own.get("fixed_start") for (_, step), own in terms["steps"].items()}
    for jobs in set(permutations(shop.job.tolist())):
        sequence = np.argsort(jobs, kind="stable").argsort()
        for machines in product(*np.split(shop.machine, shop.first_option[1:-1])):
            rows = job_shop_rows(shop, sequence, machines, terms)
            if all(fixed.get(row["step"]) in (None, row["start"]) for row in rows):
                values.append(job_shop_value(shop, {row["job"]: row["finish"] for row in rows}))
    return min(values)
