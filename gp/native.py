"""Decorators for the kernels inside the generation loop, and two helpers that they all use."""

from collections.abc import Callable
from typing import Any, cast

import numba
import numpy as np
from numpy.typing import NDArray

from solvers.arrays import Floats, Ints
from solvers.compiled import Function

Records = NDArray[Any]

# Without the runtime a function cannot allocate, and so need not count references to the many
# arrays that it is handed. Those atomic counts would cost more than a small program does.
ROUTINE_OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}


def routine(function: Function) -> Function:
    """A subkernel that allocates nothing."""
    return cast(Function, numba.njit(**ROUTINE_OPTIONS)(function))


def inlined(function: Callable[..., Any]) -> Any:
    """A routine that is always merged into its caller."""
    return numba.njit(forceinline=True, **ROUTINE_OPTIONS)(function)


def record(**fields: type) -> np.dtype:
    return np.dtype(list(fields.items()), align=True)


@inlined
def copy(source: Records, begin: int, end: int, target: Records, at: int, add: int) -> int:
    """Write source[begin:end] + add to `target`, and return the position after it."""
    # Unsigned indices need no test for wrapping round, which lets the loop be vectorised.
    for i in range(end - begin):
        target[np.uint64(at + i)] = source[np.uint64(begin + i)] + add
    return at + end - begin


@routine
def sort_by_key(keys: Floats, first: int, count: int, order: Ints) -> int:
    """Merge-sort the positions from `first` on, stably. `order` holds twice `count` of them.

    Returns where in `order` the result begins.
    """
    source, target, width = np.int64(0), count, np.int64(1)
    for i in range(count):
        order[i] = first + i
    while width < count:
        for low in range(0, count, 2 * width):
            middle, high = min(low + width, count), min(low + 2 * width, count)
            i, j = low, middle
            for k in range(low, high):
                right = i == middle or (
                    j < high and keys[order[source + j]] < keys[order[source + i]]
                )
                order[target + k] = order[source + (j if right else i)]
                i, j = i + 1 - right, j + right
        source, target, width = target, source, 2 * width
    return source
