"""One `tardy tune`, from its plan to its files."""

from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

from solvers.core.seeds import digest
from sweep.common.passwords import without_passwords
from sweep.common.terminal import counted, say
from sweep.execution.batch import Pool
from sweep.execution.dispatcher import Dispatcher
from sweep.execution.pools import open_pool
from sweep.execution.progress import open_meter
from sweep.planning.plan import Cell
from sweep.report.page import remove_page
from sweep.results.cells import gather
from sweep.results.failures import write_failures
from sweep.results.programs import write_programs
from sweep.results.tables import RESULTS, RUNS, SUMMARY, write_table
from sweep.running.experiment import copy_files
from sweep.store.folder import Folder
from sweep.store.journal import Journal
from sweep.store.provenance import command_line, write_config
from sweep.tracking.entries import Entry
from sweep.tracking.tracker import Tracker, open_tracker
from sweep.tuning.entries import final_entry, trial_entry
from sweep.tuning.files import BEST, TRIALS, write_settings, write_trials
from sweep.tuning.plan import TuningPlan
from sweep.tuning.report import write_report
from sweep.tuning.search import Search
from sweep.tuning.study import Study, open_study
from sweep.tuning.trials import Trial, best_so_far, best_trial
from sweep.tuning.verdict import Verdict

_ARTIFACTS = ("config.yaml", BEST, TRIALS, "summary.csv", "failures.csv", "report.html", "tables")


class Finished(NamedTuple):
    trials: list[Trial]
    verdict: Verdict | None  # None if no trial was completed
    failures: list[str]
    tracked: bool


def run_study(plan: TuningPlan, folder: Folder) -> Finished:
    with open_study(plan, folder.path) as study:
        parent = _claim(plan, folder)
        with open_tracker(plan.settings.tracking, folder.journal.id, parent) as tracker:
            with ExitStack() as workers:
                session = _Session(plan, folder.journal, tracker, workers)
                trials = session.search(study)
                write_trials(trials, plan.space.keys, folder.path)
                winner = best_trial(trials)
                verdict = session.compare(winner) if winner else None
            failures = [trial.cause for trial in trials if trial.cause]
            if verdict:
                failures += _write_files(plan, study, verdict, folder)
            tracker.finish(
                replace(
                    parent,
                    status="FAILED" if failures else "FINISHED",
                    tags={**parent.tags, **({"verdict": verdict.text} if verdict else {})},
                    curves={"best_objective": best_so_far(trials)},
                    write_artifacts=partial(copy_files, folder.path, _ARTIFACTS),
                )
            )
    return Finished(trials, verdict, failures, tracker.complete)


class _Session:
    def __init__(
        self, plan: TuningPlan, journal: Journal, tracker: Tracker, workers: ExitStack
    ) -> None:
        self._plan = plan
        self._journal = journal
        self._tracker = tracker
        self._workers = workers

    def search(self, study: Study) -> list[Trial]:
        plan, done = self._plan, study.finished()
        for trial in done:
            self._log(trial)
        if done:
            say(f"Resuming: the study has {counted(len(done), 'trial')} already.")
        if len(done) < max(plan.tune.trials, study.started):
            search = Search(plan, study, self._journal, self._pool, self._dispatcher)
            workers = counted(self._pool.workers, "worker")
            say(f"Running {counted(search.unfinished, 'trial')} on {workers}.")
            with open_meter(Counter(trial=search.unfinished), "trials") as meter:
                while search.unfinished:
                    for trial, seconds in search.step():
                        meter.advance("trial", seconds)
                        self._log(trial)
                    meter.show(self._pool.workers)
                    self._tracker.start()
        return study.finished()

    def compare(self, winner: Trial) -> Verdict:
        plan = self._plan
        cells = [plan.final_cell("defaults", plan.space.defaults)]
        if winner.gp != plan.space.defaults:
            cells.append(plan.final_cell("tuned", winner.gp))
        self._compute(cells)
        results = gather(cells, self._journal)
        for result, number in zip(results, (0, winner.number), strict=False):
            self._tracker.log(partial(final_entry, plan, result, number))
        return Verdict(winner, results[0], results[-1])

    @cached_property
    def _pool(self) -> Pool:
        """Ray starts only if there is work for it."""
        return self._workers.enter_context(open_pool(self._plan.settings.executor))

    @cached_property
    def _dispatcher(self) -> Dispatcher:
        return Dispatcher(self._pool, self._journal)

    def _compute(self, cells: Sequence[Cell]) -> None:
        tasks = {task.key: task for cell in cells for task in cell.tasks()}
        missing = {key: task for key, task in tasks.items() if key not in self._journal}
        if not missing:
            return
        say("Running the best settings and the defaults on fresh seeds and the test instances.")
        self._dispatcher.add(missing.values())
        with open_meter(Counter(task.kernels.name for task in missing.values())) as meter:
            while missing:
                for task, done in self._dispatcher.step():
                    # Seeds of pruned trials may still come back.
                    if missing.pop(done.record.key, None):
                        meter.advance(task.kernels.name, done.seconds)
                meter.show(self._pool.workers)

    def _log(self, trial: Trial) -> None:
        self._tracker.log(partial(trial_entry, self._plan, self._journal, trial))


def _claim(plan: TuningPlan, folder: Folder) -> Entry:
    """Make this study the folder's subject. Returns its parent run."""
    storage = without_passwords(plan.tune.storage or "")
    subject = folder.adopt([digest(plan.key, plan.defaults.splits.key, storage)])
    write_config(
        folder.path, "tune", plan.request, config=plan.defaults.config, tune=plan.tune.model_dump()
    )
    tags = {"command": command_line("tune", plan.request), "out": str(folder.path.absolute())}
    return Entry(subject, plan.name, tags=tags)


def _write_files(plan: TuningPlan, study: Study, verdict: Verdict, folder: Folder) -> list[str]:
    """Returns the cause of each failure among the final runs."""
    write_settings(verdict.tuned.cell, folder.path / BEST)
    for table in (RESULTS, RUNS, SUMMARY):
        write_table(table, verdict.results, folder.path)
    for result in verdict.results:
        write_programs(result, folder.path)
    if plan.settings.report:
        write_report(plan, study.finished(), study.importances(), verdict, folder.path)
    else:
        remove_page(folder.path)
    return write_failures([result.cell for result in verdict.results], folder.journal, folder.path)
