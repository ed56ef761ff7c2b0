"""Running batches in this process."""

import queue
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

from sweep.execution.batch import Pool, Returned, run_batch
from sweep.planning.tasks import Task


class InlinePool(Pool):
    """Works in a thread, because a kernel in the main thread would not notice Ctrl-C."""

    workers = 1

    def __init__(self) -> None:
        self._waiting: queue.SimpleQueue[Sequence[Task]] = queue.SimpleQueue()
        self._returned: queue.SimpleQueue[Returned] = queue.SimpleQueue()
        threading.Thread(target=self._work, daemon=True).start()

    def submit(self, tasks: Sequence[Task]) -> None:
        self._waiting.put(tasks)

    def collect(self, timeout: float) -> list[Returned]:
        try:
            return [self._returned.get(timeout=timeout)]
        except queue.Empty:
            return []

    def withdraw(self) -> list[Sequence[Task]]:
        """Take back the batches that have not been started."""
        batches = []
        with suppress(queue.Empty):
            while True:
                batches.append(self._waiting.get_nowait())
        return batches

    def _work(self) -> None:
        while tasks := self._waiting.get():
            self._returned.put(Returned(tasks, run_batch(tasks)))


@contextmanager
def inline_pool() -> Iterator[InlinePool]:
    pool = InlinePool()
    try:
        yield pool
    finally:
        pool.withdraw()
        pool.submit([])
