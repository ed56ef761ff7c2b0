"""Feeding a pool with batches, and the journal with what comes back."""

from collections import Counter, deque
from collections.abc import Iterable

from sweep.common.terminal import announce_compilation
from sweep.execution.batch import Done, Pool, Returned
from sweep.planning.tasks import Task
from sweep.store.journal import Journal, Line

# Long enough to hide Ray's millisecond per call, short enough to keep workers level.
_BATCH_SECONDS = 0.25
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
        self._task_seconds = _BATCH_SECONDS

    @property
    def workers(self) -> int:
        return self._pool.workers

    @property
    def unfinished(self) -> int:
        return len(self._unfinished)

    def add(self, tasks: Iterable[Task]) -> None:
        """Queue those that the journal lacks, each once."""
        for task in tasks:
            key, kernels = task.key, task.kernels
            if key in self._journal or key in self._unfinished:
                continue
            self._unfinished.add(key)
            if kernels.name in self._kinds:
                self._waiting.append(task)
                continue
            # The first of each kind goes ahead: all compile at once, and time left is known early.
            self._kinds.add(kernels.name)
            self._waiting.appendleft(task)
            if not kernels.compiled:
                announce_compilation()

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
                fair_share = len(self._waiting) // slots
                size = min(int(_BATCH_SECONDS / self._task_seconds), fair_share, _LARGEST_BATCH)
                batch = [self._waiting.popleft() for _ in range(max(1, size))]
            self._pool.submit(batch)
            self._batches_out += 1

    def _settle(self, returned: Returned) -> list[tuple[Task, Done]]:
        tasks, done, crash = returned
        if crash is None:
            self._waiting.extendleft(reversed(tasks[len(done) :]))
            mean = sum(each.seconds for each in done) / len(done)
            self._task_seconds = max((self._task_seconds + mean) / 2, 1e-6)
            return list(zip(tasks, done, strict=False))
        # A lost node is nobody's fault. Each task is tried alone before it takes the blame.
        key = tasks[0].key
        self._crashes[key] += len(tasks) == 1
        if self._crashes[key] <= _CRASHES_ALLOWED:
            self._suspects.extend(tasks)
            return []
        return [(tasks[0], Done(Line.of_error(key, crash), 0.0))]
