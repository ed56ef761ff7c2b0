"""Names for the array types that kernels exchange."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solvers.core.errors import InputError

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Records = NDArray[Any]


def record(**fields: type) -> np.dtype:
    return np.dtype(list(fields.items()), align=True)


def whole_numbers(values: ArrayLike, what: str, dimensions: int = 1) -> Ints:
    """A writable, contiguous copy: Numba would compile anew for any other kind of array."""
    array = np.asarray(values)
    if array.ndim != dimensions or (array.size and not np.can_cast(array.dtype, np.int64)):
        kind = "list" if dimensions == 1 else "table"
        raise InputError(f"{what} must be a {kind} of 64-bit whole numbers")
    return array.astype(np.int64, order="C")
