"""Running batches on this machine: in a thread at first, and on Ray once that pays."""

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager

from sweep.execution.batch import Pool, ReturnedBatch, TaskNote
from sweep.execution.inline import InlinePool, inline_pool
from sweep.execution.ray.pool import RayPool, private_pool
from sweep.planning.tasks import Task

# Ray and its workers' imports take about this long, and slow the thread down meanwhile.
_START_SECONDS = 4.0


class LocalPool(Pool):
    """A pool that starts Ray only when the work is long enough to pay for it."""

    def __init__(self, workers: int, thread: InlinePool, cleanup: ExitStack) -> None:
        self._workers = workers
        self._thread = thread
        self._cleanup = cleanup
        self._ray: RayPool | None = None
        self._in_thread = self._on_ray = 0  # batches
        self._deadline = time.monotonic() + _START_SECONDS

    @property
    def workers(self) -> int:
        """The number of workers that the pool may use."""
        return self._workers

    def expect(self, seconds: float) -> None:
        """Start Ray now if so much work would pay for it."""
        # Ray must save more time than it takes to start.
        if seconds * (1 - 1 / self._workers) > _START_SECONDS:
            self._started_ray()

    def submit(self, tasks: Sequence[Task], checkpoints: Mapping[str, bytes]) -> None:
        """Send a batch to Ray, or to the thread while Ray is not ready."""
        if not self._is_ready and all(map(_suits_the_driver, tasks)):
            self._in_thread += 1
            self._thread.submit(tasks, checkpoints)
        else:
            self._on_ray += 1
            self._started_ray().submit(tasks, checkpoints)

    def collect(self, timeout: float) -> list[ReturnedBatch]:
        """Wait so long for batches to come back. Once Ray is ready, it takes the thread's queue."""
        if time.monotonic() > self._deadline and self._in_thread > 1 and self._workers > 1:
            self._started_ray()
        if self._is_ready:
            for tasks, checkpoints in self._thread.withdraw():
                self._in_thread -= 1
                self.submit(tasks, checkpoints)
        waits_for_ray = self._on_ray and (self._is_ready or not self._in_thread)
        from_thread = self._thread.collect(0 if waits_for_ray else timeout)
        self._in_thread -= len(from_thread)
        if from_thread or not self._ray:
            return from_thread
        from_ray = self._ray.collect(timeout if waits_for_ray else 0)
        self._on_ray -= len(from_ray)
        return from_ray

    def notes(self) -> list[TaskNote]:
        """Take the notes that running tasks have sent."""
        return self._thread.notes() + (self._ray.notes() if self._ray else [])

    @property
    def _is_ready(self) -> bool:
        return bool(self._ray and self._ray.address)

    def _started_ray(self) -> RayPool:
        self._ray = self._ray or self._cleanup.enter_context(private_pool(self._workers))
        return self._ray


def _suits_the_driver(task: Task) -> bool:
    """Return whether a task may run in this process: it is compiled, and has no user's code.

    Workers compile side by side, and a user's code may crash or print without harm there.
    """
    return task.kernels.compiled and not task.has_user_code


@contextmanager
def local_pool(workers: int) -> Iterator[LocalPool]:
    """Open a pool of so many workers on this machine."""
    with inline_pool() as thread, ExitStack() as cleanup:
        yield LocalPool(workers, thread, cleanup)
