"""Deadlines that kernels can check without calling back into Python."""

import ctypes
import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from llvmlite import ir
from llvmlite.binding import add_symbol
from numba import types
from numba.extending import intrinsic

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


_stopped = ctypes.c_uint8(0)
add_symbol("tardy_stopped", ctypes.addressof(_stopped))
_on_stop: list[Callable[[], object]] = []


@intrinsic
def _is_stopped(_: Any) -> Any:
    def load(_context: Any, builder: Any, *_: Any) -> Any:
        flag = builder.module.globals.get("tardy_stopped")
        flag = flag or ir.GlobalVariable(builder.module, ir.IntType(8), "tardy_stopped")
        return builder.load_atomic(flag, "monotonic", 1)

    return types.uint8(), load


def stop_searches(stopped: bool = True) -> None:
    """Make every deadline count as passed, until called with False. Any thread may call this."""
    _stopped.value = stopped
    if stopped:
        for stop in list(_on_stop):  # a copy, as other threads may change the list
            stop()


@contextmanager
def stopped_by(stop: Callable[[], object]) -> Iterator[None]:
    """Have `stop_searches` call `stop` during this block, for a search that keeps its own time."""
    _on_stop.append(stop)
    try:
        yield
    finally:
        _on_stop.remove(stop)


def deadline_after(seconds: float | None) -> float:
    """Return the moment so many seconds from now, or infinity for None."""
    return math.inf if seconds is None else time.monotonic() + seconds


def seconds_left(deadline: float) -> float:
    """Return the time until the deadline: 0 once it has passed, or searches are stopped."""
    return 0.0 if _stopped.value else max(0.0, deadline - time.monotonic())


@subkernel
def expired(deadline: float) -> bool:
    """Return whether the deadline has passed.

    A call costs about 100 ns, so keep it out of the innermost loop.
    """
    return _is_stopped() != 0 or _nanoseconds() / 1e9 >= deadline
