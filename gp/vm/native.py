"""How the functions inside the generation loop are compiled."""

from collections.abc import Callable
from typing import Any, cast

import numba
import numpy as np
from numpy.typing import NDArray

from solvers.core.compiled import Function

Records = NDArray[Any]

# Marks an argument as a plain integer. Numba would compile the callee again for each literal.
whole = cast(Callable[[Any], int], np.int64)

_OPTIONS = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def inlined(function: Function) -> Function:
    """A subkernel that is always merged into its caller."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))


def macro(function: Callable[..., Any]) -> Any:
    """A subkernel that is not compiled on its own: the quickest way to compile a line or two."""
    return numba.njit(inline="always", **_OPTIONS)(function)


def record(**fields: type) -> np.dtype:
    return np.dtype(list(fields.items()), align=True)
