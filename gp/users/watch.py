"""Finding out, from another thread, what a user's code is busy with, and stopping it."""

import ctypes
import linecache
import math
import os
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from gp.users.code import PACKAGE_PREFIX

_LOWEST_PRIORITY = 19


class _Pass(NamedTuple):
    describe: Callable[[], str]
    started: float
    limit: float


_passes: dict[int | None, _Pass] = {}  # by thread


@contextmanager
def watched(describe: Callable[[], str], limit: float | None) -> Iterator[None]:
    """Make it known that this thread is in a pass, which may take `limit` seconds."""
    thread = threading.get_ident()
    _passes[thread] = _Pass(describe, time.monotonic(), limit or math.inf)
    try:
        yield
    finally:
        del _passes[thread]


def is_overdue(thread: threading.Thread) -> bool:
    """Whether the thread is in a pass that has outlasted its limit."""
    current = _passes.get(thread.ident)
    return current is not None and time.monotonic() - current.started > current.limit


def whereabouts(thread: threading.Thread) -> str:
    """Describe the pass that a thread is in and the user's line that it is at, where known."""
    parts = []
    if current := _passes.get(thread.ident):
        seconds = time.monotonic() - current.started
        parts.append(f"{seconds:.1f} s into {current.describe()}")
    innermost = sys._current_frames().get(thread.ident or 0)
    stack = traceback.walk_stack(innermost) if innermost else ()
    for frame, number in stack:
        # The thread runs on meanwhile, and some of its instructions belong to no line.
        if number and frame.f_globals.get("__name__", "").startswith(PACKAGE_PREFIX):
            path = frame.f_code.co_filename
            line = linecache.getline(path, number).strip()
            parts.append(f"at {Path(path).name}, line {number}: {line}")
            break
    return ", ".join(parts)


class Abandoned(BaseException):
    """Ends a thread whose result nobody waits for. A user's `except Exception` lets it through."""


def abandon(thread: threading.Thread) -> None:
    """End the thread at its next line of Python.

    A compiled loop has none. It goes on until the process ends, but only on a core that is idle.
    """
    ctypes.pythonapi.PyThreadState_SetAsyncExc(
        ctypes.c_ulong(thread.ident or 0), ctypes.py_object(Abandoned)
    )
    if sys.platform == "linux" and thread.native_id:  # where each thread has its own priority
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, thread.native_id, _LOWEST_PRIORITY)
