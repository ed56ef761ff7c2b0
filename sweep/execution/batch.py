"""Batches of tasks: how long they take, what comes back, and the pools that run them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

from gp.engine.learner import Progress
from sweep.planning.tasks import Task
from sweep.store.journal import JournalLine

# Long enough to hide Ray's millisecond per call, short enough to keep workers level.
_BATCH_SECONDS = 0.25
# One driver can make 500 to 2,000 calls to Ray a second, so many workers need longer batches.
_USUAL_CALLS_A_SECOND, _MOST_CALLS_A_SECOND = 400, 600


class FinishedTask(NamedTuple):
    """A finished task's line for the journal, and how long it took."""

    line: JournalLine
    seconds: float


class TaskNote(NamedTuple):
    """News of a task that is still running."""

    key: str
    seconds: float  # that it has taken so far
    progress: Progress | None = None
    checkpoint: bytes | None = None
    whereabouts: str = ""  # in a user's code


class ReturnedBatch(NamedTuple):
    """A batch that has come back, with its first tasks finished or the cause of its crash."""

    tasks: Sequence[Task]
    done: Sequence[FinishedTask]
    crash: str | None = None


class Pool(Protocol):
    """Workers that run batches of tasks."""

    @property
    def workers(self) -> int:
        """The number of batches that can run at once."""

    def submit(self, tasks: Sequence[Task], checkpoints: Mapping[str, bytes]) -> None:
        """Have a worker run these tasks. Those with a checkpoint go on from there."""

    def collect(self, timeout: float) -> list[ReturnedBatch]:
        """Return the batches that have come back, waiting at most `timeout` seconds for news."""

    def notes(self) -> list[TaskNote]:
        """Take the notes that running tasks have sent since the last call."""
        return []

    def expect(self, seconds: float) -> None:
        """Tell the pool that the waiting tasks would take one worker about this long."""
        return


def batch_seconds(workers: int) -> tuple[float, float]:
    """Return the shortest time that a batch should take, and the usual time."""
    return workers / _MOST_CALLS_A_SECOND, max(_BATCH_SECONDS, workers / _USUAL_CALLS_A_SECOND)


def hand_back_seconds(workers: int) -> float:
    """Return the seconds after which a worker hands back the tasks that it has not started.

    So slow tasks are never lost in bulk.
    """
    return max(batch_seconds(workers)) + 3 * _BATCH_SECONDS
