"""What a worker does with a batch of tasks."""

import time
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from solvers.core.errors import InputError
from sweep.planning.tasks import Task
from sweep.store.journal import Line

# Long enough to hide Ray's millisecond per call, short enough to keep workers level.
_BATCH_SECONDS = 0.25
# One driver can make 500 to 2,000 calls to Ray a second, so many workers need longer batches.
_USUAL_CALLS_A_SECOND, _MOST_CALLS_A_SECOND = 400, 600


class Done(NamedTuple):
    line: Line
    seconds: float


class Returned(NamedTuple):
    """A batch that has come back: its first tasks done, or none and the cause of the crash."""

    tasks: Sequence[Task]
    done: Sequence[Done]
    crash: str | None = None


class Pool(Protocol):
    @property
    def workers(self) -> int: ...

    def submit(self, tasks: Sequence[Task]) -> None: ...

    def collect(self, timeout: float) -> list[Returned]: ...

    def expect(self, seconds: float) -> None:
        """Take note that the waiting tasks would take one worker about this long."""
        return


def batch_seconds(workers: int) -> tuple[float, float]:
    """The shortest that a batch should take, and the usual."""
    return workers / _MOST_CALLS_A_SECOND, max(_BATCH_SECONDS, workers / _USUAL_CALLS_A_SECOND)


def patience(workers: int) -> float:
    """A worker hands back what it has not started by then, so slow tasks are never lost in bulk."""
    return max(batch_seconds(workers)) + 3 * _BATCH_SECONDS


def run_batch(tasks: Sequence[Task], seconds: float = patience(1)) -> list[Done]:
    done = []
    batch_start = time.perf_counter()
    for task in tasks:
        start = time.perf_counter()
        try:
            task.kernels.load(task.rehearse)
            start = time.perf_counter()
            line = Line.of_result(task.key, task.run())
        except Exception as error:
            kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
            line = Line.of_error(task.key, f"{kind}{error}")
        done.append(Done(line, time.perf_counter() - start))
        if time.perf_counter() - batch_start > seconds:
            break
    return done
