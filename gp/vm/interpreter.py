"""The register machine that runs compiled expressions, one instruction over many jobs at a time."""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from gp.native.calls import address_of, call_through
from gp.native.lanes import LANES, aligned, load, padded, spread, store, store_half
from gp.trees.constants import real_value
from gp.trees.functions import FUNCTIONS
from gp.trees.genome import EXPLORER, FIRST_ADF, FIRST_PLUGIN, Alphabet
from gp.trees.plugins import MOST_PARAMETERS
from gp.trees.terminals import BY_JOB, BY_STEP, Input, Operation, Quantity, Terminal
from gp.vm.callees import call, callee_table
from solvers.core.arrays import Floats, Ints, Records, record
from solvers.core.compiled import as_int, inlined, subkernel

# A function's operation is its symbol. One that has more than two arguments takes all but the last
# as a chain of pairs. A pair computes nothing, but keeps its operands in their registers.
_OTHERS = ("pair", "sum", "least", "input", "constant", "recall")
OPERATIONS = {name: i for i, name in [*enumerate(FUNCTIONS), *enumerate(_OTHERS, FIRST_ADF)]}
# From LITERAL on, they have no operands.
PAIR, SUM, LEAST, INPUT, LITERAL, RECALL = (OPERATIONS[name] for name in _OTHERS)
_FUNCTION_LIST = [function.lanes for function in FUNCTIONS.values() if function.lanes]
# From here up to PAIR, functions are called for one job at a time.
FIRST_CALLED = len(_FUNCTION_LIST)
_MOST_ARGUMENTS = max(MOST_PARAMETERS.values())

# An input's `left` is the value of its key, or itself, and its `right` the input of its amount.
# `register` is an offset into memory. Inputs come first, each with a register of its own.
VALUE = record(
    operation=np.int32,
    left=np.int32,
    right=np.int32,
    level=np.int32,
    readers=np.int32,
    kept=np.int32,
    register=np.int64,
)
# `left_map` and `right_map` say where in `Interpreter.offsets` to find each block of the operand.
# `column` is where the result is to be remembered, or -1.
INSTRUCTION = record(
    operation=np.int64,
    by_job=np.int64,
    out=np.int64,
    left=np.int64,
    right=np.int64,
    left_map=np.int64,
    right_map=np.int64,
    value=np.int32,
    column=np.int32,
)


class Interpreter(NamedTuple):
    """The arrays with which kernels compile and run programs. They call it `vm`.

    A register holds a block of lanes for every eight jobs. If its value is the same for all jobs,
    it holds one block for each instance.
    """

    values: Records  # the terminals' definitions, and after them the program being compiled
    inputs: int
    defined: int
    terminals: Ints  # the value of each terminal
    constants: Floats
    seen: Ints  # a hash table of the values that were numbered lately
    stack: Ints
    code: Records
    ranks: Floats  # of candidates, each one's place in tie order; infinity in a lane without one
    memory: Floats
    width: int
    offsets: Ints  # a block's own offset; then, from `width // LANES` on, that of its instance
    callees: Records
    arguments: Floats  # of the function being called


@lru_cache(maxsize=32)
def definitions(
    terminals: tuple[Terminal, ...], supplied: tuple[Input, ...] = ()
) -> tuple[list[Input], Records, Ints]:
    """Number the values that make up these terminals.

    Returns the inputs, a VALUE for each input and operation, and the number of each terminal's
    value.
    """
    quantities: dict[Quantity, None] = dict.fromkeys(supplied)

    def visit(quantity: Any) -> None:
        if quantity is not None:
            for part in (
                (quantity.key, quantity.amount) if isinstance(quantity, Input) else _sides(quantity)
            ):
                visit(part)
            quantities[quantity] = None

    for terminal in terminals:
        visit(terminal.quantity)
    inputs = [quantity for quantity in quantities if isinstance(quantity, Input)]
    operations = [quantity for quantity in quantities if isinstance(quantity, Operation)]
    number = {quantity: i for i, quantity in enumerate([*inputs, *operations])}
    rows = [
        (INPUT, number[each.key or each], number[each.amount or each], each.level)
        for each in inputs
    ]
    for quantity in operations:
        name = quantity.name
        operation = OPERATIONS[name] if isinstance(name, str) else FIRST_PLUGIN + name
        left, right = (number[side] for side in _sides(quantity))
        level = BY_STEP if operation in (SUM, LEAST) else rows[left][3] | rows[right][3]
        rows.append((operation, left, right, BY_JOB | BY_STEP if quantity.sees_queue else level))
    values = np.array([(*row, 0, 0, 0) for row in rows], VALUE)
    return inputs, values, np.array([number[terminal.quantity] for terminal in terminals], np.int64)


def _sides(quantity: Operation) -> tuple[Quantity, Quantity]:
    """Split the operands in two. All but the last are paired, and a single one is both sides."""
    *others, last = quantity.operands
    if len(others) > 1:
        return Operation("pair", tuple(others)), last
    return quantity.operands[0], last


def new_interpreter(alphabet: Alphabet, width: int, supplied: Sequence[Input] = ()) -> Interpreter:
    """Make an interpreter with registers for `width` jobs.

    The `supplied` inputs are numbered first, in the order given.
    """
    inputs, defined, terminals = definitions((*alphabet.terminals.values(),), (*supplied,))
    values, width = np.zeros(len(defined) + alphabet.room * 3 // 2, VALUE), padded(width)
    values[: len(defined)] = defined
    block_offsets = np.arange(0, width, LANES)
    callees = callee_table(alphabet, set(defined["operation"].tolist()))
    rows = width if callees["sees_queue"].any() else 1
    return Interpreter(
        values=values,
        inputs=len(inputs),
        defined=len(defined),
        terminals=terminals,
        constants=np.array(alphabet.constants, float),
        seen=np.zeros(2048, np.int64),
        stack=np.empty(len(values), np.int64),
        code=np.empty(len(values), INSTRUCTION),
        ranks=aligned(width),
        memory=aligned(len(values) * width),
        width=width,
        offsets=np.append(block_offsets, np.zeros_like(block_offsets)),
        callees=callees,
        arguments=np.empty(1 + _MOST_ARGUMENTS * rows),
    )


@inlined
def constant(vm: Interpreter, index: int) -> float:
    """Return a constant of the table or, past the table's end, a real constant."""
    tabled = len(vm.constants)
    return vm.constants[index] if index < tabled else real_value(index - tabled)


@subkernel
def call_for_each(vm: Interpreter, index: int, count: int) -> None:
    """Compute the value with this index for `count` lanes, by calling its function on each."""
    values, memory, arguments = vm.values, vm.memory, vm.arguments
    value = values[index]
    callee, by_job = vm.callees[value.operation], value.level & BY_JOB
    if value.operation == EXPLORER:
        _call_explorer(vm, index, count)
        return
    if callee.sees_queue:
        _call_for_queue(vm, index, count)
        return
    for lane in range(0, count, 1 if by_job else LANES):
        shared, at = vm.offsets[(vm.width + lane) // LANES] if by_job else lane, index
        for place in range(callee.arity - 1, -1, -1):
            operand = values[at if place == 0 and at != index else values[at].right]
            arguments[place] = memory[
                operand.register + (lane if operand.level & BY_JOB else shared)
            ]
            at = values[at].left
        result = call(value.operation, callee, arguments)
        if by_job:
            memory[value.register + lane] = result
        else:
            store(memory, value.register + lane, spread(result))


@inlined
def _call_for_queue(vm: Interpreter, index: int, count: int) -> None:
    """Call a queue terminal with the count and a row for each argument.

    Its result replaces the first row.
    """
    values, memory, arguments = vm.values, vm.memory, vm.arguments
    callee, at = vm.callees[values[index].operation], index
    arguments[0] = count
    for place in range(callee.arity - 1, -1, -1):
        operand = values[at if place == 0 and at != index else values[at].right]
        step = operand.level & BY_JOB
        for lane in range(count):
            arguments[1 + place * count + lane] = memory[operand.register + lane * step]
        at = values[at].left
    call(values[index].operation, callee, arguments)
    for lane in range(count):
        memory[values[index].register + lane] = arguments[1 + lane]


@inlined
def _call_explorer(vm: Interpreter, index: int, count: int) -> None:
    """Hand the decision to `gp.discovery`'s explorer, which reads the terms in their registers.

    The callee's `plain` notes that those registers have been listed.
    """
    values, places, callee, at = vm.values, vm.stack, vm.callees[EXPLORER], index
    if not callee.plain:
        for place in range(callee.arity - 1, -1, -1):
            operand = values[at if place == 0 else values[at].right]
            places[2 * place], places[2 * place + 1] = operand.register, operand.level & BY_JOB
            at = values[at].left
        callee.plain = 1
    addresses = address_of(vm.memory), address_of(places)
    call_through(callee.compiled, (*addresses, callee.arity, as_int(count), values[index].register))


@inlined
def is_explored(vm: Interpreter) -> bool:
    """Whether an explorer takes the decisions. A long pass should then call `report_lap`."""
    return vm.callees[EXPLORER].compiled != 0


@inlined
def report_lap(vm: Interpreter, cost: float) -> None:
    """Tell the explorer the cost so far, at a moment that every pass through the instance has."""
    vm.arguments[0], none = cost, as_int(0)
    call_through(vm.callees[EXPLORER].compiled, (address_of(vm.arguments), none, none, none, none))


# A subkernel that is not compiled on its own: the quickest way to compile a line or two.
_macro: Any = partial(subkernel, inline="always")


def _executor(first: int, one_block: bool = False, write: Any = store) -> Any:
    """Make the code that runs one instruction: a chain of tests, with a loop for each function.

    It covers the functions from number `first` on.
    """
    if first == len(_FUNCTION_LIST):
        return _macro(lambda instruction, memory, offsets, blocks: None)
    function, otherwise = _macro(_FUNCTION_LIST[first]), _executor(first + 1, one_block, write)

    @_macro
    def execute(instruction: Any, memory: Floats, offsets: Ints, blocks: int) -> None:
        if instruction.operation == first:
            out, left, right = instruction.out, instruction.left, instruction.right
            left_map, right_map = instruction.left_map, instruction.right_map
            for block in range(1 if one_block else blocks):
                a = load(memory, left + (0 if one_block else offsets[left_map + block]))
                b = load(memory, right + (0 if one_block else offsets[right_map + block]))
                write(memory, out + block * LANES, function(a, b))
        else:
            otherwise(instruction, memory, offsets, blocks)

    return execute


execute = inlined(_executor(0).py_func)
execute_first_block = inlined(_executor(0, one_block=True).py_func)
execute_first_half = inlined(_executor(0, one_block=True, write=store_half).py_func)
