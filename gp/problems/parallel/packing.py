"""Instances laid end to end for the kernel, in lowest terms, each with its jobs in tie order."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gp.native.lanes import padded
from solvers.core.arrays import Floats, Ints, Records, ratios, record
from solvers.core.objective import Since
from solvers.parallel.instance import IDLE, ParallelInstance

# `forth` and `back` are where the table of set-ups and its transpose begin, in rows of `stride`.
# The transpose has an infinite diagonal. A job is a candidate from `reach` before its release.
# A job's delay counts from its due date, or else `since_start`. `unit` turns a cost into the
# instance's.
_HEAD = record(
    **dict.fromkeys(("first", "n", "machines", "power", "is_max", "since_start"), np.int64),
    **dict.fromkeys(("families", "stride", "forth", "back"), np.int64),
    **dict.fromkeys(("work", "weight", "reach", "mean_length", "patience", "unit"), np.float64),
)

PATIENCE = 3.0  # A job with this `mod_due / w` has half the greatest handicap.


class Packed(NamedTuple):
    """The arrays of several instances, end to end."""

    heads: Records  # by instance
    given: Floats  # for each job, its first inputs
    arrivals: Ints  # each instance's ranks, in the order of release
    changes: Floats


def pack(instances: Sequence[ParallelInstance]) -> Packed:
    """Lay the instances end to end for the kernel."""
    heads, given, arrivals, changes = [], [], [], []
    first = at = 0
    for instance in instances:
        jobs, order = instance.jobs, instance.tie_order
        families, family = np.unique(jobs.family, return_inverse=True)
        table = jobs.setups[np.ix_(np.append(families, IDLE), families)]
        times = np.stack([jobs.p, jobs.due, jobs.r, jobs.own_setup])
        time = int(np.gcd(np.gcd.reduce(times, None), np.gcd.reduce(table, None))) or 1
        weight = int(np.gcd.reduce(jobs.w)) or 1
        p, d, r, own_setup = (times // time).astype(float)
        w, table = (jobs.w // weight).astype(float), table // time
        ratio = ratios(p, w)
        given.append(
            np.column_stack([p, d, w, r, own_setup, ratio, family, np.ones_like(p)])[order]
        )
        arrivals.append(np.argsort(r[order], kind="stable"))

        count, stride = len(families), padded(len(families))
        both = np.zeros((2 * count + 1, stride))
        both[: count + 1, :count], both[count + 1 :, :count] = table, table[:IDLE].T
        np.fill_diagonal(both[count + 1 :], np.inf)
        changes.append(both.ravel())
        sizes, objective = (first, instance.n, instance.usable_machines), instance.objective
        costing = objective.power, objective.is_max, objective.since is Since.START
        tables = count, stride, at, at + (count + 1) * stride
        work, mean_p = p.sum(), p.sum() / instance.n
        reach, mean_length = mean_p + table.max(), mean_p + both[:count].sum() / count**2
        patience = PATIENCE * (work or 1.0) / (w.sum() or 1.0)
        amounts = work, w.sum(), reach, mean_length, patience, objective.unit(time, weight)
        heads.append((*sizes, *costing, *tables, *amounts))
        first, at = first + instance.n, at + both.size
    joined = map(np.concatenate, (given, arrivals, changes))
    return Packed(np.array(heads, _HEAD), *(each.ravel() for each in joined))
