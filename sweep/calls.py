"""`run` and `tune` for Python programs. Importing this loads Hydra, which solving does without."""

import os
import warnings
from collections.abc import Sequence
from contextlib import suppress

from solvers.core.errors import counted, require
from sweep.common.handover import HandedOver
from sweep.common.passwords import errors_without_passwords
from sweep.common.terminal import say
from sweep.config.request import Request
from sweep.planning.plan import CommandPlan, make_plan
from sweep.results.frames import Sweep, read_sweep
from sweep.running import check_addresses, claim_folder, run_experiment

Word = str | os.PathLike[str]


@errors_without_passwords()
def run_sweep(overrides: Sequence[Word], config_dir: Word | None) -> Sweep:
    """Do what `tardy run -m` does, and return the results."""
    plan = make_plan(_request(overrides, config_dir, multirun=True))
    _check(plan)
    with suppress(HandedOver), claim_folder(plan) as folder:
        finished = run_experiment(plan, folder)
        _tell(finished.outcome.paragraphs, finished.failures)
    return read_sweep(plan.out)


@errors_without_passwords()
def tune_method(overrides: Sequence[Word], config_dir: Word | None) -> Sweep:
    """Do what `tardy tune` does, and return the results."""
    with warnings.catch_warnings():  # In a notebook Optuna asks for widgets, which we do not use.
        warnings.filterwarnings("ignore", "IProgress not found")
        from sweep.tuning.plan import make_tuning_plan
        from sweep.tuning.session import run_study
        from sweep.tuning.study import is_stored

    plan = make_tuning_plan(_request(overrides, config_dir, multirun=False), is_stored)
    _check(plan)
    with suppress(HandedOver), claim_folder(plan) as folder:
        finished = run_study(plan, folder)
        _tell([finished.verdict.text] if finished.verdict else [], finished.failures)
    return read_sweep(plan.out)


def _check(plan: CommandPlan) -> None:
    check_addresses(plan)
    require(not plan.settings.executor.detach, "executor.detach would leave no tables to return")


def _request(overrides: Sequence[Word], config_dir: Word | None, multirun: bool) -> Request:
    for word in overrides:
        is_word = isinstance(word, str | os.PathLike)
        require(is_word, f'give each override as a text of its own, such as "runs=5", not {word!r}')
    words = [os.fspath(word) for word in overrides if word not in ("-m", "--multirun")]
    return Request.of(words, multirun, [config_dir] if config_dir else [])


def _tell(findings: Sequence[str], failures: Sequence[str]) -> None:
    for paragraph in findings:
        say(paragraph)
    if failures:
        say(f"warning: {counted(len(failures), 'failure')}, the first with {failures[0]}")
