"""The candidates of a decision, and their inputs, in the first lanes of the registers.

A *change* is a set-up from the table. A job's *handicap* says how little urgent it is: with u =
max(p, due) / w, it is u / (u + 3) times the length of a mean job with its set-up. `setup_next` adds
the two, so it is small when an urgent job could follow cheaply.
"""

import math
from typing import Any, NamedTuple

from gp.native.lanes import (
    LANES,
    if_equal,
    if_less,
    lane_min,
    lane_sum,
    lesser,
    load,
    spread,
    store,
)
from gp.problems.parallel.packing import Packed
from gp.problems.parallel.terminals import (
    CARRIED,
    CHANGE,
    CHANGE_ELSEWHERE,
    CHANGE_LATER,
    CHANGE_NEXT,
    FAMILY,
    GIVEN,
    HANDICAP,
    NOW,
    TALLIES,
    D,
    P,
    W,
)
from gp.vm.candidates import uses
from gp.vm.interpreter import Interpreter
from solvers.core.arrays import Floats, Ints
from solvers.core.compiled import inlined


class CandidateState(NamedTuple):
    """The working arrays of one pass on identical machines."""

    jobs: Packed
    vm: Interpreter
    free: Floats  # by machine
    last: Ints  # by machine: its family, or the number of families if it has run nothing
    lanes: Ints  # by rank; -1 for a job that is placed
    family: Ints  # by lane
    present: Ints  # the candidates' families
    first: Floats  # by family: the least handicap
    second: Floats  # the second least
    onward: Floats  # the least set-up to another family, plus its handicap
    inward: Floats  # the least set-up from another family, plus its handicap
    order: Ints  # of ranks
    scores: Floats  # by rank, of the decision at which time ran out


@inlined
def admit(state: CandidateState, job: int, rank: int, count: int) -> None:
    """Make a job a candidate, in lane `count`."""
    vm = state.vm
    for index in range(GIVEN):
        vm.memory[index * vm.width + count] = state.jobs.given[job * GIVEN + index]
    _tally(vm, count, count, 1.0)
    vm.ranks[count], state.lanes[rank] = rank, count
    state.family[count] = int(vm.memory[FAMILY * vm.width + count])


@inlined
def dismiss(state: CandidateState, rank: int, count: int) -> None:
    """Remove a candidate, and move the last of the `count` candidates into its lane."""
    vm, lane, last = state.vm, state.lanes[rank], count - 1
    _tally(vm, lane, count, -1.0)
    for index in range(CARRIED):
        vm.memory[index * vm.width + lane] = vm.memory[index * vm.width + last]
    vm.ranks[lane], state.family[lane] = vm.ranks[last], state.family[last]
    state.lanes[int(vm.ranks[lane])], vm.ranks[last] = lane, math.inf


@inlined
def _tally(vm: Interpreter, lane: int, count: int, sign: float) -> None:
    """Add a job to the other candidates' running sums or take it out, and compute its own."""
    memory, width = vm.memory, vm.width
    for total, amount, key in TALLIES:
        if not uses(vm, total):
            continue
        own_key, own_amount = memory[key * width + lane], sign * memory[amount * width + lane]
        its_sum = spread(0.0)
        for at in range(0, count, LANES):
            keys = load(memory, key * width + at)
            amounts = if_less(load(vm.ranks, at), math.inf, load(memory, amount * width + at), 0.0)
            if key == FAMILY:
                gives = if_equal(own_key, keys, own_amount, 0.0)
                its_sum = its_sum + if_equal(own_key, keys, amounts, 0.0)
            else:
                gives = if_less(own_key, keys, own_amount, 0.0)
                its_sum = its_sum + if_less(keys, own_key, amounts, 0.0)
            store(memory, total * width + at, load(memory, total * width + at) + gives)
        memory[total * width + lane] = lane_sum(its_sum)


@inlined
def supply_changes(state: CandidateState, head: Any, machine: int, count: int) -> None:
    """Compute the inputs that come from the table of set-ups, if the program reads them."""
    vm, changes, least = state.vm, state.jobs.changes, state.onward
    if uses(vm, CHANGE):
        _gather(state, CHANGE, changes, head.forth + state.last[machine] * head.stride, count)
    if uses(vm, CHANGE_ELSEWHERE):
        _forget(least, head)
        for other in range(head.machines):
            if other != machine or head.machines == 1:
                row = head.forth + state.last[other] * head.stride
                for at in range(0, head.stride, LANES):
                    store(least, at, lesser(load(changes, row + at), load(least, at)))
        _gather(state, CHANGE_ELSEWHERE, least, 0, count)
    if uses(vm, CHANGE_NEXT) or uses(vm, CHANGE_LATER):
        _supply_neighbours(state, head, count)


@inlined
def _supply_neighbours(state: CandidateState, head: Any, count: int) -> None:
    """Find each candidate's least set-up to and from another, plus that one's handicap.

    Only the least handicap of a family matters, or for the job that has it, the second least.
    """
    memory, width, changes = state.vm.memory, state.vm.width, state.jobs.changes
    least, present = _handicap(state, head, count), 0
    for by_family in state.onward, state.first, state.second:
        _forget(by_family, head)
    for lane in range(count):
        family, handicap = state.family[lane], memory[HANDICAP * width + lane]
        first, state.present[present] = state.first[family], family
        present += first == math.inf
        state.second[family] = min(state.second[family], max(first, handicap))
        state.first[family] = min(first, handicap)
    for index in range(present):
        family, inward = state.present[index], spread(math.inf)
        row, handicap = head.back + family * head.stride, state.first[family]
        for at in range(0, head.stride, LANES):
            change = load(changes, row + at)
            store(state.onward, at, lesser(change + handicap, load(state.onward, at)))
            inward = lesser(change + load(state.first, at), inward)
        state.inward[family] = lane_min(inward)
    for lane in range(count):
        family = state.family[lane]
        is_first = memory[HANDICAP * width + lane] == state.first[family]
        within = changes[head.forth + family * head.stride + family]
        within += state.second[family] if is_first else state.first[family]
        memory[CHANGE_NEXT * width + lane] = min(state.onward[family], within) - least
        memory[CHANGE_LATER * width + lane] = min(state.inward[family], within) - least
    if count == 1:
        memory[CHANGE_NEXT * width] = memory[CHANGE_LATER * width] = 0.0


@inlined
def _handicap(state: CandidateState, head: Any, count: int) -> float:
    """Compute each candidate's handicap, and return the least."""
    memory, width, least = state.vm.memory, state.vm.width, spread(math.inf)
    for at in range(0, count, LANES):
        p, w = load(memory, P * width + at), load(memory, W * width + at)
        due = load(memory, D * width + at) - memory[NOW * width]
        modified = if_less(p, due, due, p)
        share = if_equal(w, 0.0, 1.0, modified / (modified + w * head.patience))
        handicap = share * head.mean_length
        store(memory, HANDICAP * width + at, handicap)
        least = lesser(if_less(load(state.vm.ranks, at), math.inf, handicap, math.inf), least)
    return lane_min(least)


@inlined
def _forget(by_family: Floats, head: Any) -> None:
    for at in range(0, head.stride, LANES):
        store(by_family, at, spread(math.inf))


@inlined
def _gather(state: CandidateState, index: int, source: Floats, row: int, count: int) -> None:
    for lane in range(count):
        state.vm.memory[index * state.vm.width + lane] = source[row + state.family[lane]]
