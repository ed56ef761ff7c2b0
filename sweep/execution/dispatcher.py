"""Feeding a pool with batches, and the journal with what comes back."""

from collections import Counter, deque
from collections.abc import Iterable, Mapping

from sweep.common.terminal import announce_compilation
from sweep.execution.batch import Done, Pool, Returned, batch_seconds
from sweep.planning.tasks import Task
from sweep.store.journal import Journal, Line

_LARGEST_BATCH = 1000
_BATCHES_PER_WORKER = 2
_CRASHES_ALLOWED = 3


class Dispatcher:
    def __init__(self, pool: Pool, journal: Journal) -> None:
        self._pool = pool
        self._journal = journal
        self._waiting: deque[Task] = deque()
        self._unfinished: set[str] = set()
        self._kinds: set[str] = set()
        self._crashes: Counter[str] = Counter()
        self._suspects: deque[Task] = deque()
        self._batches_out = 0
        self._task_seconds = max(batch_seconds(1))  # a guess, until a batch has come back
        self._is_timed = False

    @property
    def workers(self) -> int:
        return self._pool.workers

    @property
    def unfinished(self) -> int:
        return len(self._unfinished)

    @property
    def tasks_per_second(self) -> float:
        """That the workers can do."""
        return self.workers / self._task_seconds

    def add(self, tasks: Iterable[Task]) -> None:
        """Queue those that the journal lacks, each once."""
        self.add_by_key({task.key: task for task in tasks})

    def add_by_key(self, tasks: Mapping[str, Task]) -> None:
        """For a caller that has the keys. Finding 100,000 takes a second, while workers wait."""
        for key, task in tasks.items():
            if key in self._journal or key in self._unfinished:
                continue
            self._unfinished.add(key)
            kernels = task.kernels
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

    def step(self, timeout: float = 0.2) -> list[tuple[Task, Done]]:
        """Top up the pool, wait briefly, and return the tasks that have just been journalled."""
        self._top_up()
        finished = []
        for returned in self._pool.collect(timeout):
            self._batches_out -= 1
            finished += self._settle(returned)
        self._journal.append(done.line for _, done in finished)
        self._unfinished.difference_update(done.line.key for _, done in finished)
        return finished

    def _top_up(self) -> None:
        slots = _BATCHES_PER_WORKER * self._pool.workers
        while self._batches_out < slots and (self._suspects or self._waiting):
            if self._suspects:
                batch = [self._suspects.popleft()]
            else:
                batch = [self._waiting.popleft() for _ in range(self._batch_size(slots))]
            self._pool.submit(batch)
            self._batches_out += 1

    def _batch_size(self, slots: int) -> int:
        """Batches shrink towards the end, so that all workers finish together."""
        shortest, longest = (s / self._task_seconds for s in batch_seconds(self.workers))
        # Tasks of unknown length may take hours, so no worker must be left without one.
        size = max(len(self._waiting) // slots, shortest if self._is_timed else 1)
        size = min(size, longest, _LARGEST_BATCH)
        return min(max(1, int(size)), len(self._waiting))

    def _settle(self, returned: Returned) -> list[tuple[Task, Done]]:
        tasks, done, crash = returned
        if crash is None:
            self._waiting.extendleft(reversed(tasks[len(done) :]))
            mean = sum(each.seconds for each in done) / len(done)
            self._task_seconds = max((self._task_seconds + mean) / 2, 1e-6)
            self._is_timed = True
            return list(zip(tasks, done, strict=False))
        # A lost node is nobody's fault. Each task is tried alone before it takes the blame.
        key = tasks[0].key
        self._crashes[key] += len(tasks) == 1
        if self._crashes[key] <= _CRASHES_ALLOWED:
            self._suspects.extend(tasks)
            return []
        return [(tasks[0], Done(Line.of_error(key, crash), 0.0))]
