"""Taking a plan through its tasks to its files.

Begin with `run_experiment`, which is one `tardy run`. The `Runner` holds what `run` and `tune`
share: the output folder, the workers and the tracker.
"""

import platform
import shutil
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from importlib import import_module
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any, NamedTuple

from solvers.core.errors import counted
from sweep.common.handover import HandedOver
from sweep.common.passwords import masked
from sweep.common.terminal import say
from sweep.config.documents import as_yaml
from sweep.execution.dispatcher import Dispatcher
from sweep.execution.pools import (
    NoWorkersHereError,
    check_executor,
    open_pool,
    submits_a_job,
    warn_of_surroundings,
)
from sweep.execution.progress import open_meter
from sweep.execution.slurm.following import Follower
from sweep.methods.warmup import source_hash
from sweep.planning.cell import Cell
from sweep.planning.plan import CommandPlan, Plan
from sweep.report.outcome import Outcome
from sweep.report.page import remove_page
from sweep.results.cells import CellResult, gather
from sweep.results.programs import write_programs
from sweep.results.tables import (
    RESULTS,
    RUNS,
    SUMMARY,
    write_failures,
    write_further_tables,
    write_table,
)
from sweep.store.folder import Folder, open_folder, replacing
from sweep.tracking.cells import CellUploads
from sweep.tracking.entries import KIND_TAG, Entry, with_headline
from sweep.tracking.location import resolved
from sweep.tracking.tracker import Tracker, open_tracker

_PARENT_ARTIFACTS = ["config.yaml", "best.yaml", "trials.csv", "summary.csv", "failures.csv"]
_PARENT_ARTIFACTS += ["report.html", "tables", "figures", "front.csv", "front", "trade_offs.csv"]
# Logging a run takes the driver several times as long as handing it out.
_BUSY_TASKS_PER_SECOND = 1000
_MOST_NAMED = 3
_PACKAGES = ("tardy-sweep", "numpy", "numba", "hydra-core", "ray", "mlflow", "optuna")


class FinishedExperiment(NamedTuple):
    """The results of a `tardy run`, its failures, and whether MLflow has them all."""

    results: list[CellResult]
    failures: list[str]
    tracked: bool
    outcome: Outcome


def run_experiment(plan: Plan, folder: Folder) -> FinishedExperiment:
    """Run the plan's tasks, and write and track their results."""

    def write_report() -> None:
        from sweep.report.sections import write_report  # this loads Matplotlib

        write_report(outcome, folder.path)

    subject = [cell.key for cell in plan.cells]
    with open_runner(plan, folder, subject, config=plan.cells[0].config) as runner:
        uploads = CellUploads(plan, folder.journal, runner.tracker)
        results = runner.compute(plan.cells, uploads.send_finished)
        outcome = Outcome(plan, results)
        uploads.send_the_rest(results)
        failures = runner.write_files(results, write_report)
        tracked = runner.finish(with_headline(runner.parent, outcome), failures)
    return FinishedExperiment(results, failures, tracked, outcome)


def check_addresses(plan: CommandPlan) -> None:
    """Refuse a bad executor or tracking URI, before anything is written."""
    check_executor(plan.settings.executor)
    resolved(plan.settings.tracking.uri)


@contextmanager
def claim_folder(plan: CommandPlan) -> Iterator[Folder]:
    """Claim a command's output folder or, on a login node, leave the work to a SLURM job.

    The `with` block runs here until it needs workers, so that a finished sweep submits nothing.
    Raise HandedOver if a job did the work in its place.
    """
    executor = plan.settings.executor
    warn_of_surroundings(executor, plan.out)
    follower = Follower(plan) if submits_a_job(executor) else None
    if not (follower and follower.find_job()):
        with suppress(NoWorkersHereError), open_folder(plan.out) as folder:
            yield folder
            return
    assert follower
    raise HandedOver(follower.run())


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
        """The dispatcher. Its workers start on first use, so only if there is work for them."""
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
        self, cells: Sequence[Cell], meanwhile: Callable[[], object] = lambda: None
    ) -> list[CellResult]:
        """Run each task of these cells that the journal lacks, and return the cells' results.

        `meanwhile` is called after each step, if the driver has time to spare. The workers are
        released at the end.
        """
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
            import_module("sweep.report.sections")
        self.tracker.start()

    def write_files(self, results: Sequence[CellResult], report: Callable[[], object]) -> list[str]:
        """Write every file that derives from the journal, and return the causes of any failures."""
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
        """Upload the command's own MLflow run, and return whether MLflow has everything."""
        status = "FAILED" if failures else "FINISHED"
        artifacts = partial(_copy_artifacts, self.folder.path)
        self.tracker.finish(replace(parent, status=status, write_artifacts=artifacts))
        return self.tracker.complete


@contextmanager
def open_runner(
    plan: CommandPlan, folder: Folder, subject: Collection[str], **configs: Mapping[str, Any]
) -> Iterator[Runner]:
    """Write config.yaml, and open the runner of a command.

    `subject` identifies what the folder is about, and `configs` go into config.yaml.
    """
    tags = {KIND_TAG: "command", "command": plan.command_line, "out": str(folder.path.absolute())}
    parent = Entry(folder.adopt(subject), plan.name, tags=tags)
    _write_config(folder.path, plan, **configs)
    tracking = plan.settings.tracking
    with open_tracker(tracking, folder.journal.id, parent) as tracker, ExitStack() as workers:
        yield Runner(plan, folder, tracker, parent, workers)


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


def _copy_artifacts(source: Path, target: Path) -> None:
    for name in _PARENT_ARTIFACTS:
        if (source / name).is_dir():
            shutil.copytree(source / name, target / name, dirs_exist_ok=True)
        elif (source / name).exists():
            shutil.copy(source / name, target)


def _write_config(folder: Path, plan: CommandPlan, **more: Mapping[str, Any]) -> None:
    """Write config.yaml, with all that `tardy run config.yaml` needs to repeat the work."""
    versions = {
        "python": platform.python_version(),
        **{package: _version(package) for package in _PACKAGES},
        "kernels": source_hash(),
    }
    # The command was masked word by word. As one text, it would lose all between two URLs.
    content = masked(plan.request.record("", versions, **masked(more)))
    content["command"] = plan.command_line
    with replacing(folder / "config.yaml") as file:
        file.write(as_yaml(content))


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:  # as Ray is on Windows
        return "none"
