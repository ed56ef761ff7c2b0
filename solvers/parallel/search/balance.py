"""Rebalancing: the best way to deal the jobs of two lines to them anew, in one merged order.

Without release dates and changeovers, all that matters of the jobs dealt so far is by how much one
line leads. So a dynamic programme can search exponentially many schedules.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.compiled import borrowing
from solvers.parallel.instance import ParallelInstance
from solvers.parallel.search.lines import Lines, end_cost, line_cost, retime

_MOST_STATES = 2**16
_NEVER = 2**62


class BalanceTable(NamedTuple):
    """The working arrays of the dynamic programme that deals the jobs."""

    leads: int  # one line leads the other by less than this; 0 if the method does not apply
    costs: Ints  # by the number of jobs dealt and the lead
    merged: Ints  # jobs
    to_leader: Ints  # for each of them, whether it goes to the line that ends later


def new_table(instance: ParallelInstance) -> BalanceTable:
    """Make the working arrays for an instance. `leads` is 0 where the method does not apply."""
    leads = 3 * int((instance.p + instance.own_setup).max()) // 2 + 1
    applies = instance.usable_machines > 1 and not (instance.has_releases or instance.setups.any())
    applies &= (2 * instance.n // instance.usable_machines + 1) * leads <= _MOST_STATES
    merged, to_leader = np.empty((2, instance.n), np.int64)
    return BalanceTable(
        leads if applies else 0, np.empty(_MOST_STATES, np.int64), merged, to_leader
    )


@borrowing
def rebalance(lines: Lines, table: BalanceTable, one: int, other: int) -> bool:
    """Deal the jobs of two lines anew if that lowers the cost, and return whether it did."""
    count = lines.ends[one] + lines.ends[other] - (one + other) * lines.width - 2
    if (count + 1) * table.leads > len(table.costs) or count > lines.width - 2:
        return False
    _merge(lines, table, one, other, count)
    total = _fill(lines, table, count)
    least, lead = line_cost(lines, one) + line_cost(lines, other), -1
    for each in range(total & 1, min(table.leads, total + 1), 2):
        cost = table.costs[count * table.leads + each]
        cost += end_cost(lines, (total - each) >> 1) + end_cost(lines, (total + each) >> 1)
        if cost < least:
            least, lead = cost, each
    if lead < 0:
        return False
    _trace(lines, table, count, total, lead)
    behind, ahead, lead = one, other, 0
    for line in one, other:
        lines.ends[line] = line * lines.width + 1
    for index in range(count):
        job, line = table.merged[index], ahead if table.to_leader[index] else behind
        lines.order[lines.ends[line]] = job
        lines.ends[line] += 1
        lead += lines.jobs[job].length * (1 if table.to_leader[index] else -1)
        if lead < 0:
            behind, ahead, lead = ahead, behind, -lead
    for line in one, other:
        retime(lines, line, line * lines.width + 1)
    return True


@borrowing
def _merge(lines: Lines, table: BalanceTable, one: int, other: int, count: int) -> None:
    """Merge two lines into one order: late jobs by length per weight, and others by finish."""
    a, c = one * lines.width + 1, other * lines.width + 1
    for index in range(count):
        x, y = lines.slots[a], lines.slots[c]
        first = x.finish <= y.finish
        if x.finish > x.due and y.finish > y.due and abs(x.finish - y.finish) < table.leads // 2:
            first = x.length * y.w <= y.length * x.w
        first = a < lines.ends[one] and (first or c == lines.ends[other])
        table.merged[index] = x.job if first else y.job
        a, c = a + first, c + (not first)  # without a branch, for speed


@borrowing
def _fill(lines: Lines, table: BalanceTable, count: int) -> int:
    """Fill the table of costs, and return the jobs' total length.

    A lead is odd or even as the total so far is, so every other entry is skipped.
    """
    costs, leads, total = table.costs, table.leads, 0
    for at in range((count + 1) * leads):
        costs[np.uint64(at)] = _NEVER
    costs[0] = 0
    for index in range(count):
        job, row = lines.jobs[table.merged[index]], index * leads
        length, w, spare = job.length, job.w, job.due - job.length
        for lead in range(total & 1, min(leads, total + 1), 2):
            cost, overdue = costs[np.uint64(row + lead)], ((total - lead) >> 1) - spare
            to = np.uint64(row + leads + abs(lead - length))
            costs[to] = min(costs[to], cost + w * max(0, overdue))
            if lead + length < leads:
                to = np.uint64(row + leads + lead + length)
                costs[to] = min(costs[to], cost + w * max(0, overdue + lead))
        total += length
    return total


@borrowing
def _trace(lines: Lines, table: BalanceTable, count: int, total: int, lead: int) -> None:
    """Trace the table back from a final lead, and note which line gets each job."""
    for index in range(count - 1, -1, -1):
        job, cost = lines.jobs[table.merged[index]], table.costs[(index + 1) * table.leads + lead]
        total -= job.length
        for before, to_leader in (
            (lead + job.length, 0),
            (job.length - lead, 0),
            (lead - job.length, 1),
        ):
            finish = ((total + before * (2 * to_leader - 1)) >> 1) + job.length
            if 0 <= before < table.leads:
                rest = cost - job.w * max(0, finish - job.due)
                if table.costs[index * table.leads + before] == rest:
                    table.to_leader[index], lead = to_leader, before
                    break
