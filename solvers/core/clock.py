"""Deadlines that kernels can check without calling back into Python."""

import math
import time

import numpy as np
from numba import types

from solvers.core.compiled import subkernel

_MONOTONIC = time.CLOCK_MONOTONIC
# Linked by name: a ctypes pointer would keep callers out of the cache.
_clock_gettime = types.ExternalFunction("clock_gettime", types.int32(types.int32, types.voidptr))


def deadline_after(seconds: float | None) -> float:
    return math.inf if seconds is None else time.clock_gettime(_MONOTONIC) + seconds


def seconds_left(deadline: float) -> float:
    return max(0.0, deadline - time.clock_gettime(_MONOTONIC))


@subkernel
def expired(deadline: float) -> bool:
    """Costs about 100 ns, so keep it out of the innermost loop."""
    timespec = np.empty(2, np.int64)
    _clock_gettime(_MONOTONIC, timespec.ctypes)
    return timespec[0] + 1e-9 * timespec[1] >= deadline
