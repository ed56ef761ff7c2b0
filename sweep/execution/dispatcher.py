"""Feeding a pool with batches, and the journal with what comes back."""

import time
from collections import Counter, deque
from collections.abc import Iterable, Mapping
from itertools import islice

from sweep.common.terminal import announce_compilation
from sweep.execution.batch import FinishedTask, Pool, ReturnedBatch, TaskNote, batch_seconds
from sweep.execution.progress import RunningTask
from sweep.execution.worker import SECONDS_BETWEEN_CHECKPOINTS
from sweep.planning.tasks import Task, TrainTask
from sweep.store.checkpoints import CheckpointFiles
from sweep.store.journal import Journal, JournalLine

_LARGEST_BATCH = 1000
_BATCHES_PER_WORKER = 2
_CRASHES_ALLOWED = 3


class Dispatcher:
    """The driver's queue of tasks.

    It hands them to a pool in batches, and stores their results and their checkpoints.
    """

    def __init__(self, pool: Pool, journal: Journal) -> None:
        self._pool = pool
        self._journal = journal
        self._checkpoints = CheckpointFiles(journal.path.parent)
        self.running: dict[
            str, RunningTask
        ] = {}  # the tasks that have taken long enough to be noted
        self._waiting: deque[Task] = deque()
        self._unfinished: dict[str, Task] = {}
        self._kinds: set[str] = set()
        self._crashes: Counter[str] = Counter()
        self._alone: deque[Task] = deque()  # those that have crashed, or are known to be long
        self._batches_out = 0
        self._task_seconds = max(batch_seconds(1))  # a guess, until a batch has come back
        self._is_timed = False

    @property
    def workers(self) -> int:
        """The number of workers in the pool."""
        return self._pool.workers

    @property
    def unfinished(self) -> int:
        """The number of tasks that have not come back."""
        return len(self._unfinished)

    @property
    def tasks_per_second(self) -> float:
        """How many tasks all the workers together finish in a second."""
        return self.workers / self._task_seconds

    def add(self, tasks: Iterable[Task]) -> None:
        """Queue each of these tasks, unless it is in the journal or queued already."""
        self.add_by_key({task.key: task for task in tasks})

    def add_by_key(self, tasks: Mapping[str, Task]) -> None:
        """Queue tasks as `add` does, for a caller that has their keys.

        Computing 100,000 keys takes a second, while workers wait.
        """
        for key, task in tasks.items():
            if key in self._journal or key in self._unfinished:
                continue
            self._unfinished[key] = task
            kernels = task.kernels
            if key in self._checkpoints:
                self._alone.append(task)
                continue
            if kernels.name in self._kinds:
                self._waiting.append(task)
                continue
            # The first of each kind goes ahead: all compile at once, and time left is known early.
            self._kinds.add(kernels.name)
            self._waiting.appendleft(task)
            if not kernels.compiled:
                announce_compilation()

    def expect(self, seconds: float) -> None:
        """Tell the pool how long one worker would take over what is left."""
        self._pool.expect(seconds)

    def step(self, timeout: float = 0.2) -> list[tuple[Task, FinishedTask]]:
        """Top up the pool, wait briefly, and return the tasks that have just been journalled."""
        self._top_up()
        batches, finished = self._pool.collect(timeout), []
        for note in self._pool.notes():
            self._take_note(note)
        for returned in batches:
            self._batches_out -= 1
            finished += self._settle(returned)
        self._journal.append(done.line for _, done in finished)
        for _, done in finished:
            del self._unfinished[done.line.key]
        # A run that has failed is tried again by the next command, and need not start again.
        self._checkpoints.discard(done.line.key for _, done in finished if not done.line.failed)
        return finished

    def drop_unfinished(self) -> None:
        """Delete the checkpoints of the tasks that are left, which nobody waits for any more."""
        self._checkpoints.discard(self._unfinished)

    def _take_note(self, note: TaskNote) -> None:
        task = self._unfinished.get(note.key)
        if not task:
            return
        now = time.monotonic()
        running = self.running.setdefault(note.key, RunningTask(task, now - note.seconds))
        running.whereabouts = note.whereabouts
        if note.checkpoint:
            running.began = now - note.seconds
            running.progress = note.progress
            running.advanced = now
            self._checkpoints.write(note.key, note.checkpoint)
            del self._crashes[note.key]  # a run that gets on may outlive any number of nodes

    def _top_up(self) -> None:
        slots = _BATCHES_PER_WORKER * self._pool.workers
        while self._batches_out < slots and (self._alone or self._waiting):
            if self._alone:
                batch = [self._alone.popleft()]
            else:
                batch = [self._waiting.popleft() for _ in range(self._batch_size(slots))]
            if len(batch) == 1 and batch[0].can_use_cores:
                batch = [batch[0].with_cores(self._cores_for_each())]
            self._pool.submit(batch, self._saved_states(batch))
            self._batches_out += 1

    def _cores_for_each(self) -> int:
        """Share the workers among the training runs that are left. Other tasks end far sooner."""
        runs = (task for task in self._unfinished.values() if isinstance(task, TrainTask))
        return self.workers // sum(1 for _ in islice(runs, self.workers))

    def _saved_states(self, batch: list[Task]) -> dict[str, bytes]:
        if not self._checkpoints:  # which spares working out the keys
            return {}
        return {task.key: found for task in batch if (found := self._checkpoints.read(task.key))}

    def _batch_size(self, slots: int) -> int:
        """Choose the next batch's size. It shrinks towards the end, so workers finish together."""
        shortest, longest = (s / self._task_seconds for s in batch_seconds(self.workers))
        # Tasks of unknown length may take hours, so no worker must be left without one.
        size = max(len(self._waiting) // slots, shortest if self._is_timed else 1)
        size = min(size, longest, _LARGEST_BATCH)
        return min(max(1, int(size)), len(self._waiting))

    def _settle(self, returned: ReturnedBatch) -> list[tuple[Task, FinishedTask]]:
        """Return a batch's finished tasks, and queue the others again."""
        tasks, done, crash = returned
        if self.running:  # which spares working out the keys
            for task in tasks:
                self.running.pop(task.key, None)
        if crash is None:
            left = tasks[len(done) :]
            is_begun = bool(left) and left[0].key in self._checkpoints
            if is_begun:
                self._alone.append(left[0])
            self._waiting.extendleft(reversed(left[1:] if is_begun else left))
            seconds = [each.seconds for each in done]
            if is_begun:
                seconds.append(SECONDS_BETWEEN_CHECKPOINTS)
            mean = sum(seconds) / len(seconds)
            self._task_seconds = max((self._task_seconds + mean) / 2, 1e-6)
            self._is_timed = True
            return list(zip(tasks, done, strict=False))
        # A lost node is nobody's fault. Each task is tried alone before it takes the blame.
        key = tasks[0].key
        if len(tasks) == 1:
            self._crashes[key] += 1
        if self._crashes[key] <= _CRASHES_ALLOWED:
            self._alone.extend(tasks)
            return []
        return [(tasks[0], FinishedTask(JournalLine.of_error(key, crash), 0.0))]
