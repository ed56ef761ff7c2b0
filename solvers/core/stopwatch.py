"""The processor time of one run, which leaves out whatever else its process is doing."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple


class _Timing(NamedTuple):
    """A thread's part in a run."""

    spent: list[float]  # by earlier attempts, and by the threads that have done their part
    since: float  # on this thread's own clock


_timing: ContextVar[_Timing | None] = ContextVar("timing", default=None)


@contextmanager
def stopwatch(earlier_seconds: float = 0.0) -> Iterator[None]:
    """Time a run in this thread. Earlier attempts at it have taken `earlier_seconds`."""
    token = _timing.set(_Timing([earlier_seconds], time.thread_time()))
    try:
        yield
    finally:
        _timing.reset(token)


def processor_seconds() -> float:
    """Return the processor time of this thread's run so far, or 0 if there is no stopwatch."""
    timing = _timing.get()
    return sum(timing.spent) + time.thread_time() - timing.since if timing else 0.0


def on_this_stopwatch(work: Callable[[], object]) -> Callable[[], None]:
    """Wrap `work` as the target of a new thread, whose time counts for the current thread's run."""
    timing = _timing.get()

    def counted() -> None:
        work()
        if timing:
            timing.spent.append(time.thread_time())

    return counted
