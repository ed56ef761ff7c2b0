"""The facts: what a rule may know at a decision.

They form a table with a row for each fact and a column for each candidate, in the instance's own
units. gp/problems/jobshop/terminals.py says what each means.
"""

from typing import Any

import numpy as np

from solvers.core.arrays import Floats
from solvers.core.compiled import inlined
from solvers.jobshop.dispatching.floor import Floor

# Those from WOR on take a loop for each candidate, so they are worked out only on request.
OF_CANDIDATE = range(20)
PT, NPT, WKR, NOR, DONE, W, DUE, TIS, OWT, DELAY = OF_CANDIDATE[:10]
NINQ, WINQ, NWT, NLOAD, WAIT2, WOR, EWT, QWKR, LWKR, AHEAD = OF_CANDIDATE[10:]
# These are the same for all candidates.
OF_SHOP = range(20, 29)
NIQ, WIQ, LOAD, NIS, TIME_UNIT, WEIGHT_UNIT, MAXLOAD, MEANLOAD, MAXWKR = OF_SHOP
NEXT_READY = 29  # NWT as GPJSS has it: not cut off at 0
# Only a flexible shop has these; see option_facts.py. The candidates' machines differ there.
OF_OPTION = range(30, 57)
ITS_NIQ, ITS_WIQ, ITS_LOAD, FORCED, MWT, COMING, SETUP, EXTRA, SHARE, NOPT = OF_OPTION[:10]
LATER, REGRET, ALTLOAD, NEXT_IDLE, NEXT_NOPT, TRAVEL, RIVAL, BLOCKED, KIN = OF_OPTION[10:19]
FIRST, PASSED, FIRST_WKR, PASSED_WKR, FIRST_CR, PASSED_CR, URGENCY, URGENT_WORK = OF_OPTION[19:]
FACTS = OF_OPTION.stop


def bits(*facts: int) -> int:
    """Return a set of facts as a bit mask, which is how kernels ask for them."""
    return sum(1 << fact for fact in facts)


_OF_ROUTE = bits(WOR, EWT, QWKR, LWKR)


@inlined
def describe(floor: Floor, table: Floats, width: int, needed: int) -> None:
    """Write at least the `needed` facts of a plain shop's candidates into the table."""
    _describe_candidates(floor, table, width)
    if needed & _OF_ROUTE:
        _describe_routes(floor, table, width)
    if needed & 1 << AHEAD:
        _describe_rivals(floor, table, width)
    if needed & 1 << NEXT_READY:
        state = floor.state[0]
        for column in range(state.count):
            job = floor.jobs[floor.queues[state.candidates + column]]
            table[NEXT_READY * width + column] = floor.machines[job.next_machine].free - state.now


@inlined
def describe_job(floor: Floor, table: Floats, width: int, column: int, number: int) -> None:
    """Write the facts of a job that do not depend on any machine."""
    job, orders, now = floor.jobs[number], floor.orders, floor.state[0].now
    table[NPT * width + column] = job.next_p
    table[NOR * width + column] = job.operations_after
    table[DONE * width + column] = job.work_done
    table[W * width + column] = orders.w[number]
    table[DUE * width + column] = orders.d[number] - now
    table[TIS * width + column] = now - orders.r[number]
    table[OWT * width + column] = max(now - job.ready, 0.0)


@inlined
def _describe_candidates(floor: Floor, table: Floats, width: int) -> None:
    """Write the facts up to WAIT2. Writing them all costs less than asking which are needed."""
    state, now = floor.state[0], floor.state[0].now
    for column in range(state.count):
        number = floor.queues[state.candidates + column]
        job = floor.jobs[number]
        following = floor.machines[job.next_machine]
        describe_job(floor, table, width, column, number)
        table[PT * width + column] = job.p
        table[WKR * width + column] = job.work_left
        table[DELAY * width + column] = max(job.ready - now, 0.0)
        table[NINQ * width + column] = following.count
        table[WINQ * width + column] = following.work
        table[NWT * width + column] = max(following.free - now, 0.0)
        table[NLOAD * width + column] = following.load
        table[WAIT2 * width + column] = _backlog(floor.machines[job.second_machine], now)


@inlined
def _describe_routes(floor: Floor, table: Floats, width: int) -> None:
    """Write the facts about the rest of each job's route: WOR, EWT, QWKR and LWKR."""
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
def _describe_rivals(floor: Floor, table: Floats, width: int) -> None:
    """Write AHEAD: the work in the next queue that has less time per weight than the job."""
    state, w = floor.state[0], floor.orders.w
    for column in range(state.count):
        number = floor.queues[state.candidates + column]
        job = floor.jobs[number]
        following, ahead = floor.machines[job.next_machine], 0.0
        for at in range(following.queue, following.queue + following.count):
            rival = floor.queues[at]
            p = floor.jobs[rival].p
            # A product, not a branch, for speed.
            ahead += p * (p * w[number] < job.next_p * w[rival])
        table[AHEAD * width + column] = ahead


@inlined
def shop_fact(floor: Floor, fact: int) -> float:
    """Return one of the facts in OF_SHOP, which are the same for all candidates."""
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
    """Return total / count, or 1 if the total is 0.

    The factor 1 / count is cut to 32 bits. That keeps the product exact, so that even rounding is
    the same in any unit of time.
    """
    return total * float(np.float32(1 / count)) if total else 1.0
