"""One `tardy run`, from its plan to its files."""

import shutil
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from sweep.common.terminal import counted, say
from sweep.execution.dispatcher import Dispatcher
from sweep.execution.pools import open_pool
from sweep.execution.progress import open_meter
from sweep.planning.plan import Plan
from sweep.report.page import remove_page
from sweep.results.cells import CellResult, gather
from sweep.results.failures import write_failures
from sweep.results.programs import write_programs
from sweep.results.tables import RESULTS, RUNS, SUMMARY, write_table
from sweep.store.folder import Folder
from sweep.store.journal import Journal
from sweep.store.provenance import command_line, write_config
from sweep.tracking.cells import CellUploads
from sweep.tracking.entries import Entry, with_headline
from sweep.tracking.tracker import Tracker, open_tracker

_PARENT_ARTIFACTS = ("config.yaml", "summary.csv", "failures.csv", "report.html", "tables")


class Finished(NamedTuple):
    results: list[CellResult]
    failures: list[str]
    tracked: bool


def run_experiment(plan: Plan, folder: Folder) -> Finished:
    journal = folder.journal
    subject = folder.adopt([cell.key for cell in plan.cells])
    write_config(folder.path, "run", plan.request, config=plan.cells[0].config)
    parent = Entry(subject, plan.name, tags=_tags(plan, folder))
    with open_tracker(plan.settings.tracking, journal.id, parent) as tracker:
        uploads = CellUploads(plan, journal, tracker)
        _compute(plan, journal, tracker, uploads)
        results = gather(plan.cells, journal)
        _start_tracking(plan, tracker)
        uploads.send_the_rest(results)
        for table in (RESULTS, RUNS, SUMMARY):
            write_table(table, results, folder.path)
        for result in results:
            write_programs(result, folder.path)
        failures = write_failures(plan.cells, journal, folder.path)
        _report(plan, results, folder.path)
        status = "FAILED" if failures else "FINISHED"
        artifacts = partial(copy_files, folder.path, _PARENT_ARTIFACTS)
        parent = with_headline(parent, results)
        tracker.finish(replace(parent, status=status, write_artifacts=artifacts))
    return Finished(results, failures, tracker.complete)


def copy_files(source: Path, names: Sequence[str], target: Path) -> None:
    for name in names:
        if (source / name).is_dir():
            shutil.copytree(source / name, target / name)
        elif (source / name).exists():
            shutil.copy(source / name, target)


def _start_tracking(plan: Plan, tracker: Tracker) -> None:
    if plan.settings.report:
        # The tracker's thread imports MLflow, which shares libraries with the report. Two threads
        # that import one package at once can find it half loaded.
        import_module("sweep.report.writing")
    tracker.start()


def _report(plan: Plan, results: Sequence[CellResult], folder: Path) -> None:
    if not plan.settings.report:
        remove_page(folder)
        return
    from sweep.report.writing import write_report

    write_report(plan, results, folder)


def _tags(plan: Plan, folder: Folder) -> dict[str, str]:
    return {"command": command_line("run", plan.request), "out": str(folder.path.absolute())}


def _compute(plan: Plan, journal: Journal, tracker: Tracker, uploads: CellUploads) -> None:
    tasks = {task.key: task for cell in plan.cells for task in cell.tasks()}
    missing = [task for key, task in tasks.items() if key not in journal]
    if len(missing) < len(tasks):
        say(f"Resuming: {len(tasks) - len(missing):,} of {len(tasks):,} tasks are done already.")
    if not missing:
        return
    with open_pool(plan.settings.executor) as pool:
        say(f"Running {counted(len(missing), 'task')} on {counted(pool.workers, 'worker')}.")
        dispatcher = Dispatcher(pool, journal)
        dispatcher.add(missing)
        with open_meter(Counter(task.kernels.name for task in missing)) as meter:
            while dispatcher.unfinished:
                for task, done in dispatcher.step():
                    meter.advance(task.kernels.name, done.seconds)
                meter.show(pool.workers)
                # Not before the first step, so that the workers are busy during the imports.
                _start_tracking(plan, tracker)
                uploads.send_finished()
