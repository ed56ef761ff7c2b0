"""One `tardy tune`, from its plan to its files."""

from collections import Counter
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from solvers.core.errors import counted
from solvers.core.seeds import digest
from sweep.common.passwords import masked
from sweep.common.terminal import say
from sweep.execution.progress import open_meter
from sweep.running import Runner, open_runner
from sweep.store.folder import Folder
from sweep.tuning.entries import final_entry, trial_entry, with_verdict
from sweep.tuning.files import BEST, write_front, write_settings, write_trials
from sweep.tuning.plan import TuningPlan
from sweep.tuning.report import write_report
from sweep.tuning.search import Search
from sweep.tuning.study import Study, open_study
from sweep.tuning.trials import Trial, best_so_far, front_of
from sweep.tuning.verdict import Verdict


class FinishedStudy(NamedTuple):
    """The trials and the verdict of a `tardy tune`, its failures, and whether MLflow has all."""

    trials: list[Trial]
    verdict: Verdict | None  # None if no trial was completed
    failures: list[str]
    tracked: bool


def run_study(plan: TuningPlan, folder: Folder) -> FinishedStudy:
    """Run the trials and the final comparison, and write and track the results."""
    subject = digest(plan.key, plan.defaults.splits.key, masked(plan.tune.storage or ""))
    configs = {"config": plan.defaults.config, "tune": plan.tune.model_dump()}
    with (
        open_study(plan, folder.path) as study,
        open_runner(plan, folder, [subject], **configs) as runner,
    ):
        trials = _search(plan, study, runner)
        write_trials(trials, plan, folder.path)
        front = front_of(trials)
        write_front(plan, front, folder.path)
        failures = [trial.cause for trial in trials if trial.cause]
        curves = {"best_objective": best_so_far(trials)}
        if front:
            curves["front_objective"] = [trial.objective for trial in front]
            curves[f"front_{plan.tune.second_objective}"] = [trial.cost for trial in front]
        parent, winner = replace(runner.parent, curves=curves), study.winner()
        verdict = _compare(plan, winner, runner) if winner else None
        if verdict:
            write_settings(verdict.tuned.cell, folder.path / BEST)
            report = partial(write_report, plan, trials, verdict, folder.path)
            failures += runner.write_files(verdict.results, report)
            parent = with_verdict(parent, verdict)
        return FinishedStudy(trials, verdict, failures, runner.finish(parent, failures))


def _search(plan: TuningPlan, study: Study, runner: Runner) -> list[Trial]:
    journal, done = runner.folder.journal, study.finished()
    for trial in done:
        runner.tracker.log(partial(trial_entry, plan, journal, trial))
    if done:
        say(f"Resuming: the study has {counted(len(done), 'trial')} already.")
    if len(done) < study.limit() or any(study.backlog(study.limit())):
        dispatcher = runner.dispatcher
        search = Search(plan, study, journal, dispatcher, done)
        workers = counted(dispatcher.workers, "worker")
        amount = "trials" if plan.tune.max_seconds else counted(search.unfinished, "trial")
        say(f"Running {amount} on {workers}.")
        with open_meter(Counter(trial=search.unfinished), "trials") as meter:
            while search.unfinished:
                for trial, seconds in search.step():
                    meter.advance("trial", seconds)
                    runner.tracker.log(partial(trial_entry, plan, journal, trial))
                meter.expect("trial", search.unfinished)
                meter.show(dispatcher.workers, dispatcher.running.values())
                runner.start_tracking()
        if search.has_given_up:  # a worker is still stuck in that task
            runner.release_workers()
    return study.finished()


def _compare(plan: TuningPlan, winner: Trial, runner: Runner) -> Verdict:
    cells = [plan.final_cell("defaults", plan.space.defaults)]
    if winner.values != plan.space.defaults:
        cells.append(plan.final_cell("tuned", winner.values))
    say("Comparing the best settings with the defaults, on fresh seeds and the test instances.")
    results = runner.compute(cells)
    for result, number in zip(results, (0, winner.number), strict=False):
        runner.tracker.log(partial(final_entry, plan, result, number))
    return Verdict(winner, results[0], results[-1])
