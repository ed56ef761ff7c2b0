"""The values of solved subproblems, in a hash table that grows to a cap and then forgets."""

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.clock import seconds_left
from solvers.core.compiled import kernel, subkernel

MAX_BYTES = 2**31
UNKNOWN = -1

# A row holds one subproblem. Its effort, the work that solving it took, is 0 in an empty row.
_JOBS, _START, _VALUE, _EFFORT = range(4)
_ROW_BYTES = 32
_WAYS = 4  # The rows in which one subproblem may lie.
_FIRST_ROWS = 2**10
_SECONDS_TO_COPY_A_BYTE = 4e-9


def new_memory(rows: int = _FIRST_ROWS, max_bytes: int = MAX_BYTES) -> Ints:
    """Make an empty table of at most so many rows and bytes."""
    allowed = max(_WAYS, min(rows, max_bytes // _ROW_BYTES))
    return np.zeros((1 << (allowed.bit_length() - 1), 4), np.int64)


def with_room(memory: Ints, entries: int, max_bytes: int, deadline: float) -> Ints:
    """Return `memory`, or a larger copy if it is crowded and the cap and the time allow one."""
    affordable = seconds_left(deadline) > memory.nbytes * _SECONDS_TO_COPY_A_BYTE
    if 2 * entries <= len(memory) or 2 * memory.nbytes > max_bytes or not affordable:
        return memory
    larger = new_memory(4 * len(memory), max_bytes)
    _copy(memory, larger)
    return larger


def warm_up_memory() -> None:
    """Compile the copying now, so that it does not count against a time limit."""
    _copy(new_memory(), new_memory())


@kernel
def _copy(memory: Ints, larger: Ints) -> None:
    for row in range(len(memory)):
        if memory[row, _EFFORT]:
            jobs, start = memory[row, _JOBS], memory[row, _START]
            remember(larger, jobs, start, memory[row, _VALUE], memory[row, _EFFORT])


@subkernel
def recall(memory: Ints, jobs: int, start: int) -> int:
    """Return the value of a subproblem, or UNKNOWN."""
    first = _first_row(len(memory), jobs, start)
    for row in range(first, first + _WAYS):
        if memory[row, _JOBS] == jobs and memory[row, _START] == start:
            return memory[row, _VALUE]
    return UNKNOWN


@subkernel
def remember(memory: Ints, jobs: int, start: int, value: int, effort: int) -> None:
    """Store a subproblem's value, in place of the entry that is cheapest to work out again.

    The key `jobs` is never 0.
    """
    first = cheapest = _first_row(len(memory), jobs, start)
    for row in range(first, first + _WAYS):
        if memory[row, _JOBS] == jobs and memory[row, _START] == start:
            cheapest = row
            break
        if memory[row, _EFFORT] < memory[cheapest, _EFFORT]:
            cheapest = row
    memory[cheapest, _JOBS], memory[cheapest, _START] = jobs, start
    memory[cheapest, _VALUE], memory[cheapest, _EFFORT] = value, effort


@subkernel
def _first_row(rows: int, jobs: int, start: int) -> int:
    mixed = (jobs ^ (jobs >> 29)) * 0x2545F4914F6CDD1D + start
    mixed = (mixed ^ (mixed >> 32)) * 0x2545F4914F6CDD1D
    return (mixed >> 30) & (rows - _WAYS)
