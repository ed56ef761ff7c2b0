"""One `tardy run`, from its plan to its files."""

from typing import NamedTuple

from sweep.planning.plan import Plan
from sweep.report.outcome import Outcome
from sweep.results.cells import CellResult
from sweep.running.runner import open_runner
from sweep.store.folder import Folder
from sweep.tracking.cells import CellUploads
from sweep.tracking.entries import with_headline


class Finished(NamedTuple):
    """What a finished `tardy run` has to tell."""

    results: list[CellResult]
    failures: list[str]
    tracked: bool
    outcome: Outcome


def run_experiment(plan: Plan, folder: Folder) -> Finished:
    """Run the plan's tasks, and write and track their results."""

    def write_report() -> None:
        from sweep.report.writing import write_report  # this loads Matplotlib

        write_report(outcome, folder.path)

    subject = [cell.key for cell in plan.cells]
    with open_runner(plan, folder, subject, config=plan.cells[0].config) as runner:
        uploads = CellUploads(plan, folder.journal, runner.tracker)
        results = runner.compute(plan.cells, uploads.send_finished)
        outcome = Outcome(plan, results)
        uploads.send_the_rest(results)
        failures = runner.write_files(results, write_report)
        tracked = runner.finish(with_headline(runner.parent, outcome), failures)
    return Finished(results, failures, tracked, outcome)
