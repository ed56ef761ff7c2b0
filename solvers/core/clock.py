"""Deadlines that kernels can check without calling back into Python."""

import ctypes
import math
import sys
import time

from llvmlite.binding import add_symbol
from numba import types

from solvers.core.compiled import subkernel

# The C function behind time.monotonic. It needs no GIL, and Windows has it too.
_NAME = "PyTime_MonotonicRaw" if sys.version_info >= (3, 13) else "_PyTime_GetMonotonicClock"
# Linked by name: a ctypes pointer would keep callers out of the cache.
add_symbol("tardy_clock", ctypes.cast(getattr(ctypes.pythonapi, _NAME), ctypes.c_void_p).value)

if sys.version_info >= (3, 13):
    import numpy as np

    _read_clock = types.ExternalFunction("tardy_clock", types.int32(types.voidptr))

    @subkernel
    def _nanoseconds() -> int:
        now = np.empty(1, np.int64)
        _read_clock(now.ctypes)
        return now[0]

else:
    _nanoseconds = types.ExternalFunction("tardy_clock", types.int64())


def deadline_after(seconds: float | None) -> float:
    return math.inf if seconds is None else time.monotonic() + seconds


def seconds_left(deadline: float) -> float:
    return max(0.0, deadline - time.monotonic())


@subkernel
def expired(deadline: float) -> bool:
    """Costs about 100 ns, so keep it out of the innermost loop."""
    return _nanoseconds() / 1e9 >= deadline
