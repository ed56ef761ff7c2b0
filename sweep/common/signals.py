"""Stopping tidily on a signal."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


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
