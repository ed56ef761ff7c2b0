"""A cache of the quotients in recent formulas, for every job of every instance.

A division costs as much as six other operations, and a child has most of its parents' subtrees. A
quotient that is recalled also spares all the work below it. Subtrees are compared in full, so the
cache cannot change a result.
"""

from typing import NamedTuple

import numpy as np

from gp.native.lanes import aligned
from gp.vm.interpreter import LITERAL, OPERATIONS, RECALL, Interpreter
from solvers.core.arrays import Floats, Ints, Records, record
from solvers.core.compiled import as_int, inlined

_DIVIDE = OPERATIONS["/"]
# More than this would fall out of the processor's caches.
_MOST_FLOATS, _MOST_COLUMNS, _SUBTREES = 2**19, 512, 2**16
_WAYS = 4
_NONE = -1
_COLUMN = record(name=np.int64, last_used=np.int64)
_COUNTS = record(subtrees=np.int64, programs=np.int64)


class Quotients(NamedTuple):
    """The cache. Each subtree is named by its place in `subtrees`, so no two share a name."""

    counts: Records
    subtrees: Ints  # a hash table, each entry an operation and the names of its operands
    names: Ints  # of each value of the program being compiled
    columns: Records
    numbers: Floats  # each column, with a number for every job


def new_quotients(vm: Interpreter, jobs: int, wanted: bool) -> Quotients:
    """Make an empty cache for so many jobs. If it is not `wanted`, it has no room."""
    columns = min(_MOST_COLUMNS, _MOST_FLOATS // jobs) // _WAYS * _WAYS if wanted else 0
    return Quotients(
        counts=np.zeros(1, _COUNTS),
        subtrees=np.full(_SUBTREES if columns else 0, _NONE),
        names=np.arange(len(vm.values)),
        columns=np.full(columns, _NONE).astype(_COLUMN),
        numbers=aligned(columns * jobs),
    )


@inlined
def has_room(quotients: Quotients, count: int) -> bool:
    """Whether a tree of so many values can be looked up."""
    return 2 * count <= len(quotients.subtrees)


@inlined
def recall_known(quotients: Quotients, vm: Interpreter, count: int) -> None:
    """Turn each known quotient into a recall, whose `left` is its column."""
    counts, names, columns = quotients.counts[0], quotients.names, quotients.columns
    counts.programs += 1
    if 2 * (counts.subtrees + count) > len(quotients.subtrees):
        _forget(quotients)
    for index in range(vm.defined, count):
        value = vm.values[index]
        left, right = as_int(value.left), as_int(0)
        if value.operation != LITERAL:
            left, right = names[value.left], names[value.right]
        subtree = as_int(value.operation) << 48 | left << 24 | right
        name = names[index] = vm.defined + _place_of(quotients, subtree)
        if value.operation == _DIVIDE:
            first = _first_way(quotients, name)
            for column in range(first, first + _WAYS):
                if columns[column].name == name:
                    columns[column].last_used = counts.programs
                    value.operation, value.left = RECALL, column


@inlined
def reserve_columns(quotients: Quotients, vm: Interpreter, instructions: int) -> None:
    """Give each division the column that has been idle longest, unless this program needs it."""
    columns, now = quotients.columns, quotients.counts[0].programs
    for index in range(instructions):
        instruction = vm.code[index]
        if instruction.operation == _DIVIDE and instruction.by_job:
            name = quotients.names[instruction.value]
            idlest = first = _first_way(quotients, name)
            for column in range(first + 1, first + _WAYS):
                idlest = column if columns[column].last_used < columns[idlest].last_used else idlest
            if columns[idlest].last_used < now:
                columns[idlest].name, columns[idlest].last_used = name, now
                instruction.column = idlest


@inlined
def _place_of(quotients: Quotients, subtree: int) -> int:
    subtrees, last = quotients.subtrees, len(quotients.subtrees) - 1
    place = subtree * 0x2545F4914F6CDD1D >> 48 & last
    while subtrees[place] != subtree and subtrees[place] != _NONE:
        place = (place + 1) & last
    quotients.counts[0].subtrees += subtrees[place] == _NONE
    subtrees[place] = subtree
    return place


@inlined
def _first_way(quotients: Quotients, name: int) -> int:
    return name * _WAYS % len(quotients.columns)


@inlined
def _forget(quotients: Quotients) -> None:
    quotients.counts[0].subtrees = 0
    for place in range(len(quotients.subtrees)):
        quotients.subtrees[place] = _NONE
    for column in range(len(quotients.columns)):
        quotients.columns[column].name = _NONE
