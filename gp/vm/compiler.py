"""The compiler, from a genome to register code.

ADFs and terminals are written out, and value numbering merges repeated subtrees. Each value is then
computed only as often as it changes: once for an instance, for a job or for a step.
"""

from typing import NamedTuple

from gp.native.lanes import LANES
from gp.trees.genome import (
    DEPTH_BITS,
    DEPTH_MASK,
    EXPLORER,
    FIRST_ADF,
    FIRST_LEAF,
    FIRST_TERMINAL,
    Genome,
)
from gp.trees.terminals import BY_JOB, BY_STEP
from gp.vm.interpreter import FIRST_CALLED, INPUT, LITERAL, PAIR, Interpreter
from solvers.core.compiled import inlined, subkernel


class Compiled(NamedTuple):
    """A compiled program, whose instructions lie in the interpreter's `code`.

    The first `setup` instructions run once for an instance, and the rest before every step.
    """

    setup: int
    instructions: int
    values: int
    result: int  # the register of the scores
    result_map: int


@subkernel
def compile_tree(vm: Interpreter, genome: Genome, start: int, end: int) -> Compiled:
    """Translate one tree of a genome into register code."""
    root, count = number_values(vm, genome, start, end)
    return write_code(vm, root, count)


@inlined
def write_code(vm: Interpreter, root: int, count: int) -> Compiled:
    """Give registers to the values that `root` needs, and write their instructions.

    Afterwards `readers` is not zero for the inputs in use, and `kept` is not zero for each value
    that must outlast a step.
    """
    values, code, free = vm.values, vm.code, vm.stack
    _count_readers(vm, root, count)
    for index in range(vm.inputs):
        values[index].register = index * vm.width
    registers, spare, written, setup = vm.inputs, 0, 0, 0
    shared = vm.width // LANES
    for phase in (0, BY_STEP):
        setup = written
        for index in range(vm.inputs, count):
            value = values[index]
            if value.readers == 0 or value.level & BY_STEP != phase:
                continue
            # The register that was freed last is still in the processor's cache.
            if spare:
                spare -= 1
                value.register = free[spare]
            else:
                value.register = registers * vm.width
                registers += 1
            instruction = code[written]
            written += value.operation != PAIR  # which computes nothing
            instruction.operation, instruction.out = value.operation, value.register
            instruction.by_job = value.level & BY_JOB
            instruction.value, instruction.column = index, -1
            if value.operation >= LITERAL:
                instruction.left = value.left
                continue
            left, right = values[value.left], values[value.right]
            instruction.left, instruction.right = left.register, right.register
            instruction.left_map = shared * (value.level & ~left.level & BY_JOB)
            instruction.right_map = shared * (value.level & ~right.level & BY_JOB)
            for operand in (value.left, value.right):
                if operand >= vm.inputs and not values[operand].kept:
                    values[operand].readers -= 1
                    free[spare] = values[operand].register
                    spare += values[operand].readers == 0
    result_map = shared * (~values[root].level & BY_JOB)
    return Compiled(setup, written, count, values[root].register, result_map)


@inlined
def number_values(vm: Interpreter, genome: Genome, start: int, end: int) -> tuple[int, int]:
    """Give each distinct subtree a number, and return the root's and how many there are.

    The main tree is read from its last node to its first, and so is an ADF's body at each call.
    """
    values, stack, seen = vm.values, vm.stack, vm.seen
    first_constant = FIRST_TERMINAL + len(vm.terminals)
    count, height = vm.defined, 0
    at = _end_of_tree(genome, start, end)
    caller, a, b, paired = -1, 0, 0, 0
    while True:
        at -= 1
        symbol = genome[at] >> DEPTH_BITS
        if FIRST_ADF <= symbol < FIRST_LEAF:
            caller, a, b, height = at, stack[height - 1], stack[height - 2], height - 2
            at = start
            for _ in range(symbol - FIRST_ADF + 2):
                at = _end_of_tree(genome, at, end)
            continue
        if FIRST_TERMINAL <= symbol < first_constant:
            index = vm.terminals[symbol - FIRST_TERMINAL]
        elif FIRST_LEAF <= symbol < FIRST_TERMINAL:
            index = a if symbol == FIRST_LEAF else b
        else:
            if symbol < FIRST_ADF:
                operation, taken = symbol, 2
                if symbol >= FIRST_CALLED:
                    if symbol == EXPLORER and not paired:
                        vm.callees[symbol].arity, vm.callees[symbol].plain = height, 0
                    lacking = vm.callees[symbol].arity - paired
                    operation, paired = (PAIR, paired + 1) if lacking > 2 else (operation, 0)
                    taken = min(lacking, 2)
                left, right = stack[height - 1], stack[height - taken]
                level = values[left].level | values[right].level
                if operation == EXPLORER:
                    level = BY_JOB | BY_STEP
                height -= taken
            else:
                operation, left, right, level = LITERAL, symbol - first_constant, 0, 0
            # Entries are verified, so the table is never cleared, and a clash only repeats work.
            slot = (operation * 1031 + left * 97 + right * 13) & (len(seen) - 1)
            index = seen[slot]
            value = values[index]
            differs = (value.operation ^ operation) | (value.left ^ left) | (value.right ^ right)
            new = (differs != 0) | (index >= count)
            value = values[count]
            value.operation, value.left, value.right, value.level = operation, left, right, level
            index = seen[slot] = count if new else index
            count += new
        stack[height] = index
        height += 1
        if paired:
            at += 1  # the function comes round again
        elif genome[at] & DEPTH_MASK == 0:
            if caller < 0 or caller == start:
                return index, count
            at, caller = caller, -1


@inlined
def _end_of_tree(genome: Genome, root: int, end: int) -> int:
    at = root + 1
    while at < end and genome[at] & DEPTH_MASK:
        at += 1
    return at


@inlined
def _count_readers(vm: Interpreter, root: int, count: int) -> None:
    """Count the readers of each value that `root` needs, and mark those that outlast a step."""
    values = vm.values
    for index in range(count):
        values[index].readers = values[index].kept = 0
    values[root].readers = 1
    values[root].kept = values[root].level & BY_STEP == 0
    for index in range(count - 1, -1, -1):
        value = values[index]
        if value.readers == 0 or value.operation >= LITERAL:
            continue
        if value.operation == INPUT:
            value.kept |= value.level & BY_STEP
        for operand in (value.left, value.left if value.operation == INPUT else value.right):
            values[operand].readers += 1
            values[operand].kept |= value.level & ~values[operand].level & BY_STEP
        if value.operation == PAIR:
            for operand in (value.left, value.right):
                values[operand].readers += 1
                values[operand].kept |= value.kept
