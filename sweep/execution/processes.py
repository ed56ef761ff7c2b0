"""Stopping on a signal, and ending the processes that we started."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import psutil

_SECONDS_TO_DIE = 5.0


@contextmanager
def sigterm_as_ctrl_c() -> Iterator[None]:
    """A scheduler's SIGTERM then gets the same tidy stop."""
    with _handling(signal.SIGTERM, signal.default_int_handler):
        yield


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C back until a short clean-up is complete."""
    held: list[object] = []

    def hold(*signal_and_frame: object) -> None:
        held.append(signal_and_frame)

    with _handling(signal.SIGINT, hold), _handling(signal.SIGTERM, hold):
        yield
    if held:
        raise KeyboardInterrupt


def kill_session(leader: int) -> None:
    """Kill every other process in the session that `leader` began. Orphans stay in a session."""
    deadline = time.monotonic() + _SECONDS_TO_DIE
    while (members := _session_members(leader)) and time.monotonic() < deadline:
        for process in members:
            with suppress(psutil.Error):
                process.kill()
        time.sleep(0.01)


def _session_members(leader: int) -> list[psutil.Process]:
    members = []
    for pid in psutil.pids():
        with suppress(psutil.Error, OSError):
            if pid not in (0, os.getpid()) and os.getsid(pid) == leader:
                process = psutil.Process(pid)
                members += [process] if process.status() != psutil.STATUS_ZOMBIE else []
    return members


@contextmanager
def _handling(number: signal.Signals, handler: Callable[..., object]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(number, handler)
    try:
        yield
    finally:
        signal.signal(number, before)
