"""Running batches in this process."""

import faulthandler
import queue
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from sweep.execution.batch import Pool, ReturnedBatch, TaskNote
from sweep.execution.worker import run_batch
from sweep.planning.tasks import Task

_Submitted = tuple[Sequence[Task], Mapping[str, bytes]]
_STANDARD_ERROR = 2


class InlinePool(Pool):
    """A pool of one worker in this process.

    It works in a thread, because a kernel in the main thread would not notice Ctrl-C.
    """

    workers = 1

    def __init__(self) -> None:
        self._waiting: queue.SimpleQueue[_Submitted] = queue.SimpleQueue()
        self._returned: queue.SimpleQueue[ReturnedBatch | Exception] = queue.SimpleQueue()
        self._notes: queue.SimpleQueue[TaskNote] = queue.SimpleQueue()
        threading.Thread(target=self._work, daemon=True).start()

    def submit(self, tasks: Sequence[Task], checkpoints: Mapping[str, bytes]) -> None:
        """Queue a batch for the thread."""
        self._waiting.put((tasks, checkpoints))

    def collect(self, timeout: float) -> list[ReturnedBatch]:
        """Wait so long for a batch to come back."""
        try:
            returned = self._returned.get(timeout=timeout)
        except queue.Empty:
            return []
        if isinstance(returned, Exception):
            raise returned
        return [returned]

    def notes(self) -> list[TaskNote]:
        """Take the notes that running tasks have sent."""
        return _drained(self._notes)

    def withdraw(self) -> list[_Submitted]:
        """Take back the batches that have not been started."""
        return _drained(self._waiting)

    def _work(self) -> None:
        while True:
            tasks, checkpoints = self._waiting.get()
            if not tasks:
                return
            try:
                for message in run_batch(tasks, checkpoints, self.workers):
                    if isinstance(message, TaskNote):
                        self._notes.put(message)
                    else:
                        self._returned.put(ReturnedBatch(tasks, message))
            except Exception as error:  # a fault of ours, for which the driver would wait for ever
                self._returned.put(error)


def _drained(items: queue.SimpleQueue[Any]) -> list[Any]:
    taken = []
    with suppress(queue.Empty):
        while True:
            taken.append(items.get_nowait())
    return taken


@contextmanager
def inline_pool() -> Iterator[InlinePool]:
    """Open a pool of one thread in this process."""
    pool = InlinePool()
    with ExitStack() as cleanup:
        # A crash in a user's code ends this process. Python can at least say on which line.
        if not faulthandler.is_enabled():
            faulthandler.enable(_STANDARD_ERROR, all_threads=False)
            cleanup.callback(faulthandler.disable)
        cleanup.callback(pool.submit, [], {})
        cleanup.callback(pool.withdraw)
        yield pool
