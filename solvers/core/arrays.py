"""Names for the array types that kernels exchange."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Records = NDArray[Any]


def record(**fields: type) -> np.dtype:
    return np.dtype(list(fields.items()), align=True)
