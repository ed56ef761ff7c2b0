"""What a worker does with a batch of tasks."""

import time
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from solvers.core.errors import InputError
from sweep.planning.tasks import Task
from sweep.store.journal import Line

# A worker hands back what it has not started by then, so a batch of slow tasks is never lost whole.
PATIENCE_SECONDS = 1.0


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


def run_batch(tasks: Sequence[Task]) -> list[Done]:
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
        if time.perf_counter() - batch_start > PATIENCE_SECONDS:
            break
    return done
