"""Where batches go, and how large they are."""

import os
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import psutil
import pytest

from sweep.execution import local
from sweep.execution.batch import FinishedTask, Pool, ReturnedBatch
from sweep.execution.dispatcher import Dispatcher
from sweep.methods.warmup import Kernels
from sweep.planning.tasks import Task
from sweep.store.journal import Journal, JournalLine


@dataclass(frozen=True)
class Errand(Task):
    """Its result says which process ran it."""

    key: str = ""
    driver: int = 0
    has_user_code: bool = False
    kernels = Kernels("errand", genetic=False, compiles=False)

    def rehearse(self):
        pass

    def run(self, earlier_seconds):
        return {"in_driver": os.getpid() == self.driver}


class Recorder(Pool):
    """Workers that say each task took 0.1 s."""

    workers = 0

    def __init__(self, workers):
        self.workers, self.sizes, self._out = workers, [], []

    def submit(self, tasks, checkpoints):
        self.sizes.append(len(tasks))
        self._out.append(
            ReturnedBatch(
                tasks, [FinishedTask(JournalLine.of_result(t.key, 0), 0.1) for t in tasks]
            )
        )

    def collect(self, timeout):
        returned, self._out = self._out[:20], self._out[20:]
        return returned


@pytest.fixture
def journal():
    with closing(Journal(Path("journal"))) as journal:
        yield journal


def finish(dispatcher, errands):
    dispatcher.add(errands)
    while dispatcher.unfinished:
        dispatcher.step()


@pytest.mark.parametrize(("workers", "usual", "least"), [(2, 2, 1), (500, 12, 8)])
def test_batches_grow_with_the_workers_and_shrink_towards_the_end(workers, usual, least, journal):
    pool = Recorder(workers)
    finish(Dispatcher(pool, journal), [Errand(str(k)) for k in range(40 * workers)])
    assert sum(pool.sizes) == 40 * workers
    assert (max(pool.sizes), pool.sizes[-2]) == (usual, least)


@pytest.mark.parametrize(("each", "first"), [(1, 1), (40, 5)])
def test_first_batches_are_long_only_if_that_leaves_no_worker_idle(each, first, journal):
    dispatcher = Dispatcher(pool := Recorder(500), journal)
    dispatcher.add([Errand(str(k)) for k in range(each * pool.workers)])
    dispatcher.step()
    assert set(pool.sizes) == {first} and len(pool.sizes) >= pool.workers


def test_short_work_starts_no_ray_and_long_work_moves_to_it(journal, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[3]))
    monkeypatch.setattr(local, "_START_SECONDS", 1000)
    before = psutil.Process().children()

    def runs_in_driver(key, **options):
        finish(dispatcher, [Errand(key, os.getpid(), **options)])
        return journal.result(key)["in_driver"]

    with local.local_pool(2) as pool:
        dispatcher = Dispatcher(pool, journal)
        dispatcher.expect(1000)
        assert runs_in_driver("short") and psutil.Process().children() == before
        dispatcher.expect(3000)
        assert runs_in_driver("while Ray starts") and psutil.Process().children() != before
        assert not runs_in_driver("a user's", has_user_code=True)
        assert not runs_in_driver("later")
    assert psutil.Process().children() == before
