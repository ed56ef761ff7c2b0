"""Scoring the candidates of one decision, which fill the first lanes of each register."""

import math

from gp.native.lanes import (
    LANES,
    if_equal,
    if_less,
    lane_min,
    lane_numbers,
    lane_sum,
    load,
    spread,
    store,
    without_jump_tables,
)
from gp.vm.compiler import Compiled
from gp.vm.interpreter import (
    FIRST_CALLED,
    LEAST,
    LITERAL,
    PAIR,
    SUM,
    Interpreter,
    call_for_each,
    constant,
    execute,
    execute_first_block,
    execute_first_half,
)
from solvers.core.arrays import Floats, Ints
from solvers.core.compiled import as_int, inlined


@inlined
def uses(vm: Interpreter, index: int) -> bool:
    """Whether the program that was compiled last reads this input."""
    return vm.values[index].readers != 0


@inlined
def supply(vm: Interpreter, index: int, lane: int, value: float) -> None:
    """Set an input's value for one candidate."""
    vm.memory[index * vm.width + lane] = value


@inlined
def supply_all(vm: Interpreter, index: int, value: float) -> None:
    """Set the value of an input that is the same for all candidates."""
    store(vm.memory, index * vm.width, spread(value))


@inlined
def choose(vm: Interpreter, program: Compiled, count: int, first: int) -> int:
    """Score `count` candidates, and return the first with the least score. NaN counts as infinity.

    The instructions are run from `first` on. Pass 0 for an instance's first decision, and
    `program.setup` for the later ones.
    """
    without_jump_tables()
    for lane in range(0, count, LANES):
        ranks = lane_numbers() + lane
        store(vm.ranks, lane, if_less(ranks, count, ranks, math.inf))
    # Most queues are short. What is set up must fill all lanes, since later decisions read it too.
    if count <= LANES // 2 and first >= program.setup:
        while first < program.instructions and vm.code[first].operation < FIRST_CALLED:
            execute_first_half(vm.code[first], vm.memory, vm.offsets, as_int(1))
            first += 1
    for index in range(first, program.instructions):
        if count <= LANES and vm.code[index].operation < FIRST_CALLED:
            execute_first_block(vm.code[index], vm.memory, vm.offsets, as_int(1))
        else:
            run(vm, index, count)
    return least_rank(vm, program, (count + LANES - 1) // LANES)


@inlined
def score_of(vm: Interpreter, program: Compiled, lane: int) -> float:
    """Return the score that the program gave one candidate."""
    return vm.memory[program.result + (0 if program.result_map else lane)]


@inlined
def run(vm: Interpreter, index: int, count: int) -> None:
    """Run one instruction on `count` candidates."""
    instruction, blocks = vm.code[index], (count + LANES - 1) // LANES
    memory, ranks, operation = vm.memory, vm.ranks, instruction.operation
    if operation < FIRST_CALLED:
        execute(instruction, memory, vm.offsets, blocks if instruction.by_job else 1)
    elif operation == LITERAL:
        store(memory, instruction.out, spread(constant(vm, instruction.left)))
    elif operation == SUM:
        total = spread(0.0)
        for lane in range(0, blocks * LANES, LANES):
            term = load(memory, instruction.left + lane)
            total = total + if_less(load(ranks, lane), math.inf, term, 0.0)
        store(memory, instruction.out, spread(lane_sum(total)))
    elif operation == LEAST:
        least = _least(memory, instruction.left, vm.offsets, 0, ranks, blocks)
        store(memory, instruction.out, spread(least))
    elif operation < PAIR:
        call_for_each(vm, as_int(instruction.value), count if instruction.by_job else 1)


@inlined
def _least(memory: Floats, at: int, offsets: Ints, row: int, ranks: Floats, blocks: int) -> float:
    """Return the least value in a register, over the lanes that hold a job. NaN is skipped.

    Only the last block can have lanes without a job.
    """
    last = load(memory, at + offsets[row + blocks - 1])
    last = if_less(load(ranks, (blocks - 1) * LANES), math.inf, last, math.inf)
    least = if_less(last, math.inf, last, math.inf)
    for block in range(blocks - 1):
        value = load(memory, at + offsets[row + block])
        least = if_less(value, least, value, least)
    return lane_min(least)


@inlined
def least_rank(vm: Interpreter, program: Compiled, blocks: int) -> int:
    """Return the rank of the candidate with the least score. The lowest rank wins a tie."""
    memory, ranks, offsets = vm.memory, vm.ranks, vm.offsets
    least = _least(memory, program.result, offsets, program.result_map, ranks, blocks)
    best = spread(math.inf)
    for block in range(blocks):
        score = load(memory, program.result + offsets[program.result_map + block])
        score = if_less(score, math.inf, score, math.inf)
        rank = if_equal(score, least, load(ranks, block * LANES), math.inf)
        best = if_less(rank, best, rank, best)
    return int(lane_min(best))
