"""Running trials side by side, a seed at a time, so that a pruned trial stops early."""

import statistics
import time
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np

from solvers.core.errors import InputError, counted
from solvers.core.model import Instance
from sweep.common.terminal import say
from sweep.execution.batch import FinishedTask
from sweep.execution.dispatcher import Dispatcher
from sweep.planning.cell import Cell, Run
from sweep.planning.tasks import Task
from sweep.results.measures import mado
from sweep.store.journal import Journal
from sweep.tuning.plan import TuningPlan
from sweep.tuning.study import Study
from sweep.tuning.trials import State, Trial

_TASKS_PER_WORKER = 2
# No pruner judges a trial on fewer.
_SEEDS_AT_ONCE = 2
_HANGING_SECONDS, _HANGING_RATIO = 10.0, 20
_SECONDS_BETWEEN_LOOKS = 1.0  # at what other commands have done to the study


class _OpenTrial:
    """A trial that this command is running, with the seeds that it has queued."""

    def __init__(self, trial: Trial, cell: Cell) -> None:
        self.trial = trial
        self.cell = cell
        self.seconds = 0.0
        self.queued: deque[list[Run]] = deque()  # the runs of each seed that has yet to be scored
        self.awaited: set[str] = set()
        self._runs = cell.runs()

    @property
    def has_seeds_left(self) -> bool:
        return len(self.trial.scores) + len(self.queued) < self.cell.repeats

    def next_seed(self, validation: Sequence[Instance]) -> list[Task]:
        is_first = not (self.trial.scores or self.queued)
        self.queued.append(list(islice(self._runs, self.cell.run_count // self.cell.repeats)))
        optima = map(self.cell.optimum_task, validation if is_first else ())
        return [*optima, *(run.task for run in self.queued[-1])]

    def end(self, state: State, cause: str | None = None) -> None:
        self.trial = self.trial._replace(state=state, cause=cause)


class Search:
    """The loop that asks the study for trials, runs their seeds, and tells it the results."""

    def __init__(
        self,
        plan: TuningPlan,
        study: Study,
        journal: Journal,
        dispatcher: Dispatcher,
        known: Sequence[Trial],
    ) -> None:
        self._plan = plan
        self._study = study
        self._journal = journal
        self._dispatcher = dispatcher
        self._open: list[_OpenTrial] = []
        self._ended = {trial.number for trial in known}
        self._free, self._elsewhere = study.backlog(study.limit())
        # Some may have ended while the workers started.
        self._elsewhere += len(study.finished()) - len(known)
        self._next_look = 0.0
        self._has_waited = False
        self._optima: list[float] = []
        self._longest_task = 0.0
        self.has_given_up = False

    @property
    def unfinished(self) -> int:
        """The number of trials that have yet to end, here or in another command."""
        return len(self._open) + self._free + self._elsewhere

    def step(self) -> Iterator[tuple[Trial, float]]:
        """Work briefly, and yield each trial that has just ended with the seconds that it took.

        Trials that other commands ended are among them, with 0 seconds.
        """
        if self._plan.tune.repeatable and not self._open:
            while self._open_another():
                pass
        while self._has_room() and (chosen := self._choose()):
            tasks = chosen.next_seed(self._plan.validation)
            chosen.awaited |= {task.key for task in tasks if task.key not in self._journal}
            self._dispatcher.add(tasks)
            if not chosen.awaited:
                break
        finished = self._dispatcher.step() if self._dispatcher.unfinished else []
        users = (done.seconds for task, done in finished if task.has_user_code)
        self._longest_task = max([self._longest_task, *users])
        self._give_up_on_hanging_tasks()
        for each in self._open:
            self._advance(each, [done for _, done in finished])
        ended = [each for each in self._open if each.trial.state != "running"]
        # In rounds, the sampler and the pruner hear of no trial until all have ended.
        if not self._plan.tune.repeatable or len(ended) == len(self._open):
            for each in ended:
                self._study.tell(each.trial)
                self._open.remove(each)
                self._ended.add(each.trial.number)
                yield each.trial, each.seconds
        if not (self._open or self._free) or time.monotonic() >= self._next_look:
            yield from self._look_at_the_others()

    def _give_up_on_hanging_tasks(self) -> None:
        """Fail the trials that wait for a hanging task, once `tune.max_seconds` are over.

        That is one in a user's code which has shown no progress for all that time, and for far
        longer than any other took. If all workers are stuck, so are all trials.
        """
        limit = self._plan.tune.max_seconds
        if not limit:
            return
        patience = max(limit, _HANGING_SECONDS, _HANGING_RATIO * self._longest_task)
        if not self._longest_task:  # then it may be that all of them are slow
            patience *= 3
        running = self._dispatcher.running
        hanging = {
            key: each
            for key, each in running.items()
            if each.task.has_user_code and each.silent_seconds > patience
        }
        blocks_all = len(hanging) >= self._dispatcher.workers
        if not hanging:
            return
        for each in self._open:
            awaited = [hanging[key] for key in each.awaited if key in hanging]
            if each.trial.state == "running" and (awaited or blocks_all):
                culprit = awaited[0] if awaited else next(iter(hanging.values()))
                each.end("failed", f"tune.max_seconds ran out while it waited for {culprit}")
                self.has_given_up = True

    def _look_at_the_others(self) -> Iterator[tuple[Trial, float]]:
        """Yield the trials that other commands have ended.

        With nothing left to do here, wait for theirs: any of them may be the best.
        """
        self._free, self._elsewhere = self._study.backlog(self._study.limit())
        for trial in self._study.finished():
            if trial.number not in self._ended:
                self._ended.add(trial.number)
                yield trial, 0.0
        if self._elsewhere and not (self._open or self._free):
            if not self._has_waited:
                say(f"Waiting for {counted(self._elsewhere, 'trial')} that other commands run.")
            self._has_waited = True
            time.sleep(_SECONDS_BETWEEN_LOOKS)
        self._next_look = time.monotonic() + _SECONDS_BETWEEN_LOOKS

    def _has_room(self) -> bool:
        """Return whether another seed may be queued.

        One worker takes one seed at a time, which makes its study independent of timing. Not so on
        a cluster, which an autoscaler grows only while tasks are waiting.
        """
        workers = self._dispatcher.workers
        is_alone = workers == 1 and self._plan.settings.executor.name != "cluster"
        return self._dispatcher.unfinished < (1 if is_alone else _TASKS_PER_WORKER * workers)

    def _choose(self) -> _OpenTrial | None:
        """Choose the trial whose next seed is to be queued.

        An idle trial goes first, then a new one, and last a seed that pruning might save.
        """
        ready = [t for t in self._open if t.has_seeds_left and t.trial.state == "running"]
        idlest = min(ready, key=lambda each: len(each.queued), default=None)
        if idlest and len(idlest.queued) < _SEEDS_AT_ONCE:
            return idlest
        if not self._plan.tune.repeatable and self._open_another():
            return self._open[-1] if self._open[-1].trial.state == "running" else None
        return idlest

    def _open_another(self) -> bool:
        if not self._free or len(self._open) >= self._plan.tune.concurrency:
            return False
        trial = self._study.claim(self._study.limit())
        self._free = self._free - 1 if trial else 0
        if trial:
            self._open.append(self._begin(trial))
        return trial is not None

    def _begin(self, trial: Trial) -> _OpenTrial:
        cell = self._plan.trial_cell(trial.number, trial.values, self._plan.tune.seeds)
        opened = _OpenTrial(trial, cell)
        try:
            cell.check()
        except InputError as error:
            opened.end("failed", str(error))
        return opened

    def _advance(self, each: _OpenTrial, finished: Sequence[FinishedTask]) -> None:
        for line, seconds in finished:
            if line.key in each.awaited:
                each.awaited.remove(line.key)
                each.seconds += seconds
                if line.failed:
                    each.end("failed", self._journal.error(line.key))
        # Seeds are scored in their own order, whichever worker was faster.
        while each.trial.state == "running" and each.queued and self._can_score(each):
            records = [self._journal.result(run.task.key) for run in each.queued.popleft()]
            scores, costs = [*each.trial.scores, self._score(each.cell, records)], each.trial.costs
            if second := self._plan.tune.second_objective:
                costs = [*costs, statistics.fmean(record[second] for record in records)]
            each.trial = each.trial._replace(scores=scores, costs=costs)
            is_hopeless = self._study.is_hopeless(each.trial)
            if len(each.trial.scores) == each.cell.repeats:
                each.end("complete")
            elif is_hopeless:
                each.end("pruned")

    def _can_score(self, each: _OpenTrial) -> bool:
        if any(run.task.key in each.awaited for run in each.queued[0]):
            return False
        if not self._optima:
            cell = each.cell
            keys = [cell.optimum_task(jobs).key for jobs in self._plan.validation]
            if all(key in self._journal for key in keys):
                self._optima = [self._journal.result(key)["value"] for key in keys]
        return bool(self._optima)

    def _score(self, cell: Cell, records: Sequence[Mapping[str, Any]]) -> float:
        """Return the MADO of one seed on the validation instances, in the files' units."""
        values = (
            records[0]["values"]["validation"] if cell.trains else [r["value"] for r in records]
        )
        scales = [float(jobs.value_scale) for jobs in self._plan.validation]
        return float(mado(np.divide(values, scales), np.divide(self._optima, scales)))
