"""What a worker does with a batch: it runs the tasks in a thread, and reports on the long ones."""

import queue
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from gp.engine.learner import Checkpoints, Progress, using
from gp.users.watch import Abandoned, abandon, is_overdue, whereabouts
from solvers.core.errors import InputError
from solvers.core.stopwatch import processor_seconds, stopwatch
from sweep.execution.batch import FinishedTask, TaskNote, hand_back_seconds
from sweep.planning.tasks import Task
from sweep.store.checkpoints import pack_checkpoint, unpack_checkpoint
from sweep.store.journal import JournalLine

SECONDS_BETWEEN_CHECKPOINTS = 2.0
_SECONDS_BETWEEN_LOOKS = 0.25
_SECONDS_OF_SILENCE = 3.0  # after which a task is reported, although it has said nothing itself
# Large states are saved less often: saving may take this share of a run's time, and all the
# workers together may send the driver this much.
_SAVING_SHARE, _BYTES_A_SECOND = 0.03, 50e6


def run_batch(
    tasks: Sequence[Task], checkpoints: Mapping[str, bytes], workers: int
) -> Iterator[TaskNote | list[FinishedTask]]:
    """Run a batch. Yield notes on the running task, and at last the list of finished tasks."""
    work = _BatchInProgress(tasks, checkpoints, workers)
    if any(task.needs_main_thread for task in tasks):
        whereabouts = "or a later run of its batch" if len(tasks) > 1 else ""
        yield TaskNote(tasks[0].key, 0.0, whereabouts=whereabouts)
        work.run()
    else:
        yield from _watch(work)
    yield list(work.done)


class _BatchInProgress(Checkpoints):
    """A batch that is being worked on. It takes the checkpoints of the run in hand."""

    def __init__(self, tasks: Sequence[Task], saved: Mapping[str, bytes], workers: int) -> None:
        self._tasks, self._saved, self._workers = tasks, saved, workers
        self._state: Any = None
        self.task, self.started = tasks[0], time.monotonic()
        self.is_compiling = False
        self.done: list[FinishedTask] = []
        self.notes: queue.SimpleQueue[TaskNote | None] = queue.SimpleQueue()  # None is the end

    @property
    def seconds(self) -> float:
        """The time that the running task has taken, in this attempt and earlier ones."""
        return self.earlier_seconds + time.monotonic() - self.started

    def run(self) -> None:
        hand_back = time.monotonic() + hand_back_seconds(self._workers)
        with suppress(Abandoned):
            for task in self._tasks:
                line = self._attempt(task)
                self.done.append(FinishedTask(line, self.seconds))
                if time.monotonic() > hand_back:
                    break
        self.notes.put(None)

    def _attempt(self, task: Task) -> JournalLine:
        self.task, self.started = task, time.monotonic()
        self._state, self.is_compiling = None, True
        self.earlier_seconds = self.earlier_processor_seconds = 0.0
        try:
            task.kernels.load(task.rehearse)
            if self._saved and task.key in self._saved:
                saved = unpack_checkpoint(self._saved[task.key])
                self._state, self.earlier_seconds, self.earlier_processor_seconds = saved
            self.started, self.is_compiling = time.monotonic(), False
            self.due = self.started + SECONDS_BETWEEN_CHECKPOINTS
            with using(self), stopwatch(self.earlier_processor_seconds):
                return JournalLine.of_result(task.key, task.run(self.earlier_seconds))
        except Exception as error:
            kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
            return JournalLine.of_error(task.key, f"{kind}{error}")

    def earlier_state(self) -> Any:
        return self._state

    def save(self, state: Any, progress: Progress) -> None:
        began = time.monotonic()
        checkpoint = pack_checkpoint(state, self.seconds, processor_seconds())
        self.notes.put(TaskNote(self.task.key, self.seconds, progress, checkpoint))
        if len(self._tasks) > 1:
            # It was taken for a short one. It goes back, and comes again in a batch of its own.
            raise Abandoned
        self.due = time.monotonic() + max(
            SECONDS_BETWEEN_CHECKPOINTS,
            (time.monotonic() - began) / _SAVING_SHARE,
            len(checkpoint) * self._workers / _BYTES_A_SECOND,
        )


def _watch(work: _BatchInProgress) -> Iterator[TaskNote]:
    """Pass on the notes of the work until it is done, or until one of its passes is overdue."""
    thread = threading.Thread(target=work.run, daemon=True)
    thread.start()
    last_note = time.monotonic()
    while thread.is_alive() or not work.notes.empty():
        try:
            note = work.notes.get(timeout=_SECONDS_BETWEEN_LOOKS)
        except queue.Empty:
            if is_overdue(thread):
                cause = f"problem.max_pass_seconds ended the run, {whereabouts(thread)}"
                work.done = [
                    *work.done,
                    FinishedTask(JournalLine.of_error(work.task.key, cause), work.seconds),
                ]
                abandon(thread)
                return
            if time.monotonic() - last_note < _SECONDS_OF_SILENCE:
                continue
            place = whereabouts(thread) or ("while it compiles" if work.is_compiling else "")
            note = TaskNote(work.task.key, work.seconds, whereabouts=place)
        if note is None:
            return
        last_note = time.monotonic()
        yield note
    # The thread has died of something that is no Exception.
    work.done.append(
        FinishedTask(JournalLine.of_error(work.task.key, "its thread was ended"), work.seconds)
    )
