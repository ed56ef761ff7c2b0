"""The register machine that runs compiled expressions, one instruction over many jobs at a time."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from gp.shops.single.packing import Jobs, aligned
from gp.trees.genome import Alphabet
from gp.trees.primitives import EXPRESSION_TERMINALS, FUNCTIONS
from gp.trees.terms import BY_JOB, BY_STEP, Input, Operation, Term
from gp.vm.lanes import LANES, load, store
from gp.vm.native import Records, inlined, macro, record
from solvers.core.arrays import Floats, Ints
from solvers.single.instance import SingleInstance

OPERATIONS = (*FUNCTIONS, "sum", "least", "input", "constant", "recall")
# From LITERAL on, they have no operands.
SUM, LEAST, INPUT, LITERAL, RECALL = range(len(FUNCTIONS), len(OPERATIONS))
_FUNCTION_LIST = list(FUNCTIONS.values())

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
# `left_map` and `right_map` say where in `Machine.offsets` to find each block of the operand.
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


class Machine(NamedTuple):
    """A register holds a block of lanes for every eight jobs; or, if its value is the same for
    all jobs, one block for each instance."""

    values: Records  # the terminals' definitions, and after them the program being compiled
    inputs: int
    defined: int
    terminals: Ints  # the value of each terminal
    constants: Floats
    seen: Ints  # a hash table of the values that were numbered lately
    stack: Ints
    code: Records
    data: Floats  # each input's column, laid out as in `Jobs`
    memory: Floats
    width: int
    offsets: Ints  # a block's own offset; then, from `width // LANES` on, that of its instance


class _Definitions(NamedTuple):
    inputs: list[Input]
    values: Records
    terminals: Ints


@cache
def _definitions(kind: str) -> _Definitions:
    terms: dict[Term, None] = {}

    def visit(term: Term | None) -> None:
        if term is not None:
            for part in (term.key, term.amount) if isinstance(term, Input) else _operands(term):
                visit(part)
            terms[term] = None

    for term in EXPRESSION_TERMINALS[kind].values():
        visit(term)
    inputs = [term for term in terms if isinstance(term, Input)]
    operations = [term for term in terms if isinstance(term, Operation)]
    number = {term: i for i, term in enumerate([*inputs, *operations])}
    rows = [(INPUT, number[it.key or it], number[it.amount or it], it.level) for it in inputs]
    for term in operations:
        operation = OPERATIONS.index(term.name)
        left, right = number[term.operands[0]], number[term.operands[-1]]
        level = BY_STEP if operation in (SUM, LEAST) else rows[left][3] | rows[right][3]
        rows.append((operation, left, right, level))
    terminals = np.array([number[term] for term in EXPRESSION_TERMINALS[kind].values()])
    return _Definitions(inputs, np.array([(*row, 0, 0, 0) for row in rows], VALUE), terminals)


def _operands(term: Term) -> tuple[Term, ...]:
    return term.operands if isinstance(term, Operation) else ()


def new_machine(
    kind: str,
    alphabet: Alphabet,
    instances: Sequence[SingleInstance],
    jobs: Jobs,
    room: int,
    width: int,
) -> Machine:
    """`room` is the most nodes that a program can have once its ADFs are written out."""
    inputs, defined, terminals = _definitions(kind)
    values = np.zeros(len(defined) + room, VALUE)
    values[: len(defined)] = defined
    data = aligned(len(inputs) * len(jobs.p))
    for column, term in zip(data.reshape(len(inputs), -1), inputs, strict=True):
        for instance, start, end in zip(instances, jobs.start, jobs.start[1:], strict=False):
            numbers = term.values(instance)
            if term.level & BY_JOB:
                column[start : start + instance.n] = np.asarray(numbers)[instance.tie_order]
            else:
                column[start:end] = numbers
    own = np.arange(0, width, LANES)
    return Machine(
        values=values,
        inputs=len(inputs),
        defined=len(defined),
        terminals=terminals,
        constants=np.array(alphabet.constants, float),
        seen=np.zeros(2048, np.int64),
        stack=np.empty(len(values), np.int64),
        code=np.empty(len(values), INSTRUCTION),
        data=data,
        memory=aligned(len(values) * width),
        width=width,
        offsets=np.append(own, np.zeros_like(own)),
    )


def _executor(first: int) -> Any:
    """One loop for each function from `first` on. The chain of tests becomes a jump table."""
    if first == len(_FUNCTION_LIST):
        return macro(lambda instruction, memory, offsets, blocks: None)
    function, otherwise = macro(_FUNCTION_LIST[first]), _executor(first + 1)

    @macro
    def execute(instruction: Any, memory: Floats, offsets: Ints, blocks: int) -> None:
        if instruction.operation == first:
            out, left, right = instruction.out, instruction.left, instruction.right
            left_map, right_map = instruction.left_map, instruction.right_map
            for block in range(blocks):
                a = load(memory, left + offsets[left_map + block])
                b = load(memory, right + offsets[right_map + block])
                store(memory, out + block * LANES, function(a, b))
        else:
            otherwise(instruction, memory, offsets, blocks)

    return execute


execute = inlined(_executor(0).py_func)
