"""Running batches on Ray."""

import itertools
import pickle
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial

from solvers.core.errors import counted
from sweep.common.terminal import say
from sweep.execution.batch import Pool, ReturnedBatch, TaskNote
from sweep.execution.ray.address import LOOPBACK
from sweep.execution.ray.link import Link, open_link
from sweep.execution.ray.messages import Answer, Connected, Join, Notice, RemoteCall, Start, Workers
from sweep.execution.worker import run_batch
from sweep.planning.tasks import Task

# While answers keep coming, the workers that sent the first ones wait for new batches.
_LONGEST_COLLECTION_SECONDS = 0.05


class RayPool(Pool):
    """A pool whose batches go through the relay to Ray's workers."""

    def __init__(self, link: Link, expected: int = 0) -> None:
        self._link = link
        self._numbers = itertools.count()
        self._running: dict[int, Sequence[Task]] = {}
        self._notes: list[TaskNote] = []
        self._failure: ConnectionError | None = None
        self.available = expected
        self.address: str | None = None  # of the head, once Ray is ready

    @property
    def workers(self) -> int:
        """The number of workers, but at least one: waiting batches make an autoscaler add nodes."""
        return max(1, self.available)

    def wait_until_connected(self) -> str:
        """Wait until Ray is up, and return its address."""
        while not self.address:
            self._take_message()
        return self.address

    def submit(self, tasks: Sequence[Task], checkpoints: Mapping[str, bytes]) -> None:
        """Send a batch to the relay."""
        call = partial(run_batch, tasks, checkpoints, self.workers)
        may_be_long = len(tasks) == 1 or any(task.has_user_code for task in tasks)
        batch = RemoteCall(next(self._numbers), pickle.dumps(call), streams=may_be_long)
        self._running[batch.number] = tasks
        self._link.send(batch)

    def collect(self, timeout: float) -> list[ReturnedBatch]:
        """Wait so long for batches to come back."""
        if self._failure:
            raise self._failure
        if not self._link.connection.poll(timeout):
            return []
        enough = time.monotonic() + _LONGEST_COLLECTION_SECONDS
        returned = self._take_message()
        try:
            while time.monotonic() < enough and self._link.connection.poll():
                returned += self._take_message()
        except ConnectionError as error:
            self._failure = error  # what came before it must reach the journal first
        return returned

    def notes(self) -> list[TaskNote]:
        """Take the notes that running tasks have sent."""
        notes, self._notes = self._notes, []
        return notes

    def announce_workers(self) -> None:
        """Say how many workers the cluster has now."""
        if self.available:
            say(f"The cluster now has {counted(self.available, 'worker')}.")
        else:
            say("warning: the cluster has no workers. Waiting for one to join; Ctrl-C stops.")

    def _take_message(self) -> list[ReturnedBatch]:
        match self._link.receive():
            # A worker may yet crash after its last answer, which harms nothing.
            case Answer(number, content, crash) if number in self._running:
                message = [] if crash else pickle.loads(content)
                if not isinstance(message, TaskNote):
                    return [ReturnedBatch(self._running.pop(number), message, crash)]
                self._notes.append(message)
            case Connected(address, workers):
                self.address, self.available = address, workers
            case Workers(available):
                self.available = available
                self.announce_workers()
            case Notice(text):
                say(text)
        return []


@contextmanager
def private_pool(workers: int) -> Iterator[RayPool]:
    """Open a pool on a new Ray that listens on loopback.

    It takes batches at once, so the driver can get on while Ray starts.
    """
    with open_link(Start(LOOPBACK, workers)) as link:
        yield RayPool(link, workers)


@contextmanager
def cluster_pool(address: str) -> Iterator[RayPool]:
    """Open a pool on the standing cluster at this address."""
    with open_link(Join(address)) as link:
        pool = RayPool(link)
        pool.wait_until_connected()
        if not pool.available:
            pool.announce_workers()
        yield pool
