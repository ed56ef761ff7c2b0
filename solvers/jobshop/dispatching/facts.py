"""What a rule may know at a decision: a table with a row for each fact and a column for each
candidate, in the instance's own units. gp/problems/jobshop/terminals.py says what each means."""

from typing import Any

import numpy as np

from solvers.core.arrays import Floats
from solvers.core.compiled import inlined, kernel, whole
from solvers.core.spans import spans
from solvers.jobshop.dispatching.floor import Floor

# Those from WOR on take a loop for each candidate, so they are worked out only on request.
OF_CANDIDATE = range(20)
PT, NPT, WKR, NOR, DONE, W, DUE, TIS, OWT, DELAY = OF_CANDIDATE[:10]
NINQ, WINQ, NWT, NLOAD, WAIT2, WOR, EWT, QWKR, LWKR, AHEAD = OF_CANDIDATE[10:]
# These are the same for all candidates.
OF_SHOP = range(20, 29)
NIQ, WIQ, LOAD, NIS, TIME_UNIT, WEIGHT_UNIT, MAXLOAD, MEANLOAD, MAXWKR = OF_SHOP
FACTS = OF_SHOP.stop


def all_facts(floor: Floor) -> Floats:
    """The whole table, for the decision at which a rule has paused."""
    table = np.empty((FACTS, floor.state[0]["count"]))
    _describe(floor, table.ravel())
    return table


@kernel
def _describe(floor: Floor, cells: Floats) -> None:
    view, table, width = spans(floor), spans(cells), floor.state[0].count
    describe_candidates(view, table, width)
    describe_routes(view, table, width)
    describe_rivals(view, table, width)
    for fact in range(NIQ, FACTS):
        value = shop_fact(view, whole(fact))
        for column in range(width):
            table[fact * width + column] = value


@inlined
def describe_candidates(floor: Floor, table: Floats, width: int) -> None:
    """The facts up to WAIT2. Writing them all costs less than asking which are needed."""
    state, orders, now = floor.state[0], floor.orders, floor.state[0].now
    for column in range(state.count):
        number = floor.queues[state.candidates + column]
        job = floor.jobs[number]
        following = floor.machines[job.next_machine]
        table[PT * width + column] = job.p
        table[NPT * width + column] = job.next_p
        table[WKR * width + column] = job.work_left
        table[NOR * width + column] = job.operations_after
        table[DONE * width + column] = job.work_done
        table[W * width + column] = orders.w[number]
        table[DUE * width + column] = orders.d[number] - now
        table[TIS * width + column] = now - orders.r[number]
        table[OWT * width + column] = max(now - job.ready, 0.0)
        table[DELAY * width + column] = max(job.ready - now, 0.0)
        table[NINQ * width + column] = following.count
        table[WINQ * width + column] = following.work
        table[NWT * width + column] = max(following.free - now, 0.0)
        table[NLOAD * width + column] = following.load
        table[WAIT2 * width + column] = _backlog(floor.machines[job.second_machine], now)


@inlined
def describe_routes(floor: Floor, table: Floats, width: int) -> None:
    """WOR, EWT, QWKR and LWKR."""
    state, orders = floor.state[0], floor.orders
    for column in range(state.count):
        job = floor.jobs[floor.queues[state.candidates + column]]
        delay = max(job.ready - state.now, 0.0)
        end, backlogs, by_queue, by_load = delay + job.p, 0.0, 0.0, 0.0
        for operation in range(job.operation + 1, job.operation + 1 + job.operations_after):
            machine, p = floor.machines[orders.machine[operation]], orders.p[operation]
            backlog = _backlog(machine, state.now)
            end = max(end, backlog) + p
            backlogs += backlog
            by_queue += p * machine.count
            by_load += p * machine.load
        table[WOR * width + column] = backlogs
        table[EWT * width + column] = end - delay - job.work_left
        table[QWKR * width + column] = by_queue
        table[LWKR * width + column] = by_load


@inlined
def describe_rivals(floor: Floor, table: Floats, width: int) -> None:
    """AHEAD."""
    state, w = floor.state[0], floor.orders.w
    for column in range(state.count):
        number = floor.queues[state.candidates + column]
        job = floor.jobs[number]
        following, ahead = floor.machines[job.next_machine], 0.0
        for at in range(following.queue, following.queue + following.count):
            rival = floor.queues[at]
            p = floor.jobs[rival].p
            ahead += p * (p * w[number] < job.next_p * w[rival])
        table[AHEAD * width + column] = ahead


@inlined
def shop_fact(floor: Floor, fact: int) -> float:
    """One of OF_SHOP."""
    state = floor.state[0]
    machine, most = floor.machines[state.machine], 0.0
    if fact == NIQ:
        return float(machine.count)
    if fact == WIQ:
        return machine.work
    if fact == LOAD:
        return machine.load
    if fact == NIS:
        return float(state.present)
    if fact == TIME_UNIT:
        return _mean(state.work, state.operations)
    if fact == WEIGHT_UNIT:
        return _mean(state.weight, float(state.arrived))
    if fact == MEANLOAD:
        total = needed = 0.0
        for index in range(len(floor.machines)):
            total += floor.machines[index].load
            needed += floor.machines[index].load > 0
        return total * float(np.float32(1 / max(needed, 1.0)))
    if fact == MAXLOAD:
        for index in range(len(floor.machines)):
            most = max(most, floor.machines[index].load)
    else:
        for index in range(state.present):
            most = max(most, floor.jobs[floor.present[index]].work_left)
    return most


@inlined
def _backlog(machine: Any, now: float) -> float:
    return max(machine.free - now, 0.0) + machine.work


@inlined
def _mean(total: float, count: float) -> float:
    """A short factor keeps the product exact, so that even rounding is the same in any unit."""
    return total * float(np.float32(1 / count)) if total else 1.0
