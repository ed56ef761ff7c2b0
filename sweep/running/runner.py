"""What `run` and `tune` share: a folder, workers and a tracker, and the files that both write."""

import shutil
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, partial
from importlib import import_module
from pathlib import Path
from typing import Any

from sweep.common.terminal import counted, say
from sweep.execution.dispatcher import Dispatcher
from sweep.execution.pools import check, open_pool
from sweep.execution.progress import open_meter
from sweep.planning.plan import Cell, CommandPlan
from sweep.report.page import remove_page
from sweep.results.cells import CellResult, gather
from sweep.results.failures import write_failures
from sweep.results.programs import write_programs
from sweep.results.tables import RESULTS, RUNS, SUMMARY, write_further_tables, write_table
from sweep.running.provenance import write_config
from sweep.store.folder import Folder
from sweep.tracking.entries import KIND_TAG, Entry
from sweep.tracking.location import resolved
from sweep.tracking.tracker import Tracker, open_tracker

_PARENT_ARTIFACTS = ["config.yaml", "best.yaml", "trials.csv", "summary.csv", "failures.csv"]
_PARENT_ARTIFACTS += ["report.html", "tables", "figures", "front.csv", "front", "trade_offs.csv"]
# Logging a run takes the driver several times as long as handing it out.
_BUSY_TASKS_PER_SECOND = 1000
_MOST_NAMED = 3


@dataclass
class Runner:
    """A command's folder, workers and tracker."""

    plan: CommandPlan
    folder: Folder
    tracker: Tracker
    parent: Entry  # the command's own MLflow run
    workers: ExitStack

    @cached_property
    def dispatcher(self) -> Dispatcher:
        """Workers start only if there is work for them."""
        pool = self.workers.enter_context(open_pool(self.plan.settings.executor))
        dispatcher = Dispatcher(pool, self.folder.journal)
        self.workers.enter_context(_naming_what_is_stopped(dispatcher))
        return dispatcher

    def release_workers(self) -> None:
        """Stop the workers and whatever they are doing. Further work starts new ones."""
        if dispatcher := vars(self).pop("dispatcher", None):
            dispatcher.drop_unfinished()
        self.workers.close()

    def compute(
        self, cells: Sequence[Cell], meanwhile: Callable[[], object] = bool
    ) -> list[CellResult]:
        """Run each task of these cells that the journal lacks, and let the workers go.

        `meanwhile` is called after each step, if the driver has time to spare."""
        self._run_missing(cells, meanwhile)
        self.release_workers()
        return gather(cells, self.folder.journal)

    def _run_missing(self, cells: Sequence[Cell], meanwhile: Callable[[], object]) -> None:
        tasks = {task.key: task for cell in cells for task in cell.tasks()}
        missing = {key: task for key, task in tasks.items() if key not in self.folder.journal}
        if any(map(self.folder.journal.is_from_earlier, tasks)):
            say(
                f"Resuming: {len(tasks) - len(missing):,} of {len(tasks):,} tasks are done already."
            )
        if not missing:
            return
        kinds = Counter(task.kernels.name for task in missing.values())
        dispatcher = self.dispatcher
        say(f"Running {counted(len(missing), 'task')} on {counted(dispatcher.workers, 'worker')}.")
        dispatcher.add_by_key(missing)
        with open_meter(kinds) as meter:
            while missing:
                for task, (line, seconds) in dispatcher.step():
                    if missing.pop(line.key, None):  # seeds of pruned trials may still come back
                        meter.advance(task.kernels.name, seconds)
                meter.show(dispatcher.workers, dispatcher.running.values())
                dispatcher.expect(meter.seconds_waiting(dispatcher.running.values()))
                # Not before the first step, so that the workers are busy during the imports.
                self.start_tracking()
                if dispatcher.tasks_per_second < _BUSY_TASKS_PER_SECOND:
                    meanwhile()

    def start_tracking(self) -> None:
        """Start the tracker's thread, after the imports that it must not race with."""
        # The tracker's thread imports MLflow, which shares libraries with the statistics and the
        # report. Two threads that import one package at once can find it half loaded.
        if self.plan.settings.tracking.enabled:
            import_module("scipy.stats")
        if self.plan.settings.report:
            import_module("sweep.report.writing")
        self.tracker.start()

    def write_files(self, results: Sequence[CellResult], report: Callable[[], object]) -> list[str]:
        """Write all that derives from the journal. Returns the failures."""
        self.start_tracking()
        path = self.folder.path
        for table in (RESULTS, RUNS, SUMMARY):
            write_table(table, results, path)
        write_further_tables(results, path)
        for result in results:
            write_programs(result, path)
        failures = write_failures([result.cell for result in results], self.folder.journal, path)
        if self.plan.settings.report:
            report()
        else:
            remove_page(path)
        return failures

    def finish(self, parent: Entry, failures: Sequence[str]) -> bool:
        """Upload the parent in its final state. Returns whether MLflow has everything."""
        status = "FAILED" if failures else "FINISHED"
        artifacts = partial(_copy_artifacts, self.folder.path)
        self.tracker.finish(replace(parent, status=status, write_artifacts=artifacts))
        return self.tracker.complete


@contextmanager
def _naming_what_is_stopped(dispatcher: Dispatcher) -> Iterator[None]:
    """After Ctrl-C, name the tasks in a user's code: one of them may have been hanging."""
    try:
        yield
    except KeyboardInterrupt:
        users = [each for each in dispatcher.running.values() if each.task.has_user_code]
        for each in sorted(users, key=lambda each: -each.silent_seconds)[:_MOST_NAMED]:
            say(f"\nStill running: {each}")
        raise


def check_addresses(plan: CommandPlan) -> None:
    """Before anything is written."""
    check(plan.settings.executor)
    resolved(plan.settings.tracking.uri)


@contextmanager
def open_runner(
    plan: CommandPlan, folder: Folder, subject: Collection[str], **configs: Mapping[str, Any]
) -> Iterator[Runner]:
    """`subject` identifies what the folder is about, and `configs` go into config.yaml."""
    tags = {KIND_TAG: "command", "command": plan.command_line, "out": str(folder.path.absolute())}
    parent = Entry(folder.adopt(subject), plan.name, tags=tags)
    write_config(folder.path, plan, **configs)
    tracking = plan.settings.tracking
    with open_tracker(tracking, folder.journal.id, parent) as tracker, ExitStack() as workers:
        yield Runner(plan, folder, tracker, parent, workers)


def _copy_artifacts(source: Path, target: Path) -> None:
    for name in _PARENT_ARTIFACTS:
        if (source / name).is_dir():
            shutil.copytree(source / name, target / name, dirs_exist_ok=True)
        elif (source / name).exists():
            shutil.copy(source / name, target)
