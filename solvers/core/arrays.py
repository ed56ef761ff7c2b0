"""Names for the array types that kernels exchange."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Records = NDArray[Any]


def record(**fields: type) -> np.dtype:
    """Return an aligned record type with these fields."""
    return np.dtype(list(fields.items()), align=True)


def ratios(a: ArrayLike, b: NDArray[Any]) -> Floats:
    """Return a / b, or infinity where `b` is 0, so that a job without weight goes last."""
    return np.divide(a, b, out=np.full(len(b), np.inf), where=b != 0)
