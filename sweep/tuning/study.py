"""A stored study, driven by ask and tell. No other module imports Optuna."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import optuna
from optuna.exceptions import ExperimentalWarning, StorageInternalError, UpdateFinishedTrialError
from optuna.storages import BaseStorage, JournalStorage, RDBStorage
from optuna.storages.journal import JournalFileBackend
from optuna.trial import FrozenTrial, TrialState

from solvers.core.errors import InputError, require
from solvers.core.seeds import derive_seed
from sweep.common.passwords import without_passwords
from sweep.tuning.dimensions import Choices, Dimension
from sweep.tuning.plan import TuningPlan
from sweep.tuning.trials import State, Trial

optuna.logging.set_verbosity(optuna.logging.ERROR)

STUDY_FILE = "study.jsonl"
FORMAT, VERSION = "tardy-sweep study", 1
_STATES: dict[State, TrialState] = {
    "complete": TrialState.COMPLETE,
    "pruned": TrialState.PRUNED,
    "failed": TrialState.FAIL,
}
_SAMPLERS = {"tpe": optuna.samplers.TPESampler, "random": optuna.samplers.RandomSampler}
with warnings.catch_warnings(action="ignore", category=ExperimentalWarning):
    _PRUNERS = {
        # Losing to the best trial on each of the first three seeds has p = 1/8.
        "wilcoxon": optuna.pruners.WilcoxonPruner(p_threshold=0.15),
        "median": optuna.pruners.MedianPruner(n_warmup_steps=1),
        "none": optuna.pruners.NopPruner(),
    }
_FEWEST_FOR_IMPORTANCE = 10


class Study:
    def __init__(self, plan: TuningPlan, storage: BaseStorage) -> None:
        self._plan = plan
        self._storage = storage
        self._study = optuna.create_study(
            storage=storage,
            # Another config has another name, so one storage can hold both.
            study_name=f"tardy-{plan.defaults.method.name}-{plan.key[:16]}",
            direction="minimize",
            pruner=_PRUNERS[plan.tune.pruner],
            load_if_exists=True,
        )
        self._open: dict[int, optuna.Trial] = {}
        self._check_format()
        if not self._frozen():
            self._study.enqueue_trial(plan.space.default_point)

    @property
    def started(self) -> int:
        return sum(trial.state != TrialState.WAITING for trial in self._frozen())

    def finished(self) -> list[Trial]:
        names = {state: name for name, state in _STATES.items()}
        return [
            Trial(
                each.number,
                each.user_attrs.get("gp", self._plan.space.defaults),
                names[each.state],
                **each.user_attrs.get("outcome", {"cause": "ended by another program"}),
            )
            for each in self._frozen(*names)
        ]

    def unfinished(self) -> list[Trial]:
        """Take up the trials that a killed command left running."""
        study_id = self._storage.get_study_id_from_name(self._study.study_name)
        find = self._storage.get_trial_id_from_study_id_trial_number
        return [
            self._draw(optuna.Trial(self._study, find(study_id, each.number)))
            for each in self._frozen(TrialState.RUNNING)
        ]

    def ask(self) -> Trial:
        return self._draw(self._study.ask())

    def is_hopeless(self, trial: Trial) -> bool:
        """Report the trial's latest seed to the pruner. The defaults always run in full."""
        handle, step = self._open[trial.number], len(trial.scores) - 1
        is_paired = self._plan.tune.pruner == "wilcoxon"
        with _quietly():
            handle.report(trial.scores[-1] if is_paired else trial.objective, step)
            return trial.number > 0 and handle.should_prune()
        return False

    def tell(self, trial: Trial) -> None:
        handle = self._open.pop(trial.number)
        value = trial.objective if trial.state == "complete" else None
        with _quietly():
            handle.set_user_attr("outcome", {"scores": list(trial.scores), "cause": trial.cause})
            self._study.tell(handle, value, _STATES[trial.state], skip_if_finished=True)

    def importances(self) -> dict[str, float]:
        """Pruned trials count too, at the mean of their seeds: they show what does harm."""
        objectives = {t.number: t.objective for t in self.finished() if t.state != "failed"}
        if len(objectives) < _FEWEST_FOR_IMPORTANCE or len(set(objectives.values())) == 1:
            return {}
        scratch = optuna.create_study()
        scratch.add_trials(
            optuna.trial.create_trial(
                params=each.params, distributions=each.distributions, value=objectives[each.number]
            )
            for each in self._frozen()
            if each.number in objectives and len(each.params) == len(self._plan.space.dimensions)
        )
        with warnings.catch_warnings(action="ignore"):
            return optuna.importance.get_param_importances(scratch)

    def _draw(self, handle: optuna.Trial) -> Trial:
        """Values that the trial has drawn already are kept."""
        plan, space, number = self._plan, self._plan.space, handle.number
        # With one seed for the whole study, a resumed one would repeat its first draws.
        seed = derive_seed(plan.defaults.settings.seed, "sampler", number) % 2**32
        self._study.sampler = _SAMPLERS[plan.tune.sampler](seed=seed)
        keys = space.dimensions if number else space.default_point
        point = {key: _suggest(handle, key, space.dimensions[key]) for key in keys}
        gp = space.settings(point) if number else space.defaults
        handle.set_user_attr("gp", gp)
        self._open[number] = handle
        return Trial(number, gp)

    def _frozen(self, *states: TrialState) -> list[FrozenTrial]:
        return self._study.get_trials(deepcopy=False, states=states or None)

    def _check_format(self) -> None:
        if "format" not in self._study.user_attrs:
            self._study.set_user_attr("format", {"name": FORMAT, "version": VERSION})
        version = self._study.user_attrs["format"]["version"]
        require(
            version == VERSION,
            f"the study {self._study.study_name} has format version {version}, but this release "
            f"reads version {VERSION}: upgrade tardy-sweep",
        )


@contextmanager
def open_study(plan: TuningPlan, folder: Path) -> Iterator[Study]:
    url = plan.tune.storage
    try:
        yield Study(plan, _database(url) if url else _journal(folder / STUDY_FILE))
    except StorageInternalError as error:
        cause = _cause(error.__cause__ or error)
        raise ConnectionError(f"tune.storage: {cause}. Repeat the command to resume.") from None


def _journal(path: Path) -> BaseStorage:
    # Optuna would append to a torn last line, and so spoil the next one too.
    with path.open("a+b") as file:
        file.seek(0)
        file.truncate(file.read().rfind(b"\n") + 1)
    # The folder's lock keeps other processes out. Optuna's own would outlive a kill.
    lock: Any = threading.Lock()
    try:
        return JournalStorage(JournalFileBackend(str(path), lock))
    except (ValueError, KeyError, TypeError, AssertionError):
        raise InputError(
            f"{path} is damaged. Delete it and repeat the command: finished runs are kept"
        ) from None


def _database(url: str) -> BaseStorage:
    require("://" in url, "tune.storage must be a database URL, such as sqlite:///studies.db")
    try:
        return RDBStorage(url)
    except Exception as error:  # each database's driver has its own
        cause = _cause(error.__cause__ or error)
        raise InputError(f"cannot open tune.storage {without_passwords(url)}: {cause}") from None


def _cause(error: BaseException) -> str:
    return without_passwords(str(error).partition("\n")[0])


def _suggest(handle: optuna.Trial, key: str, dimension: Dimension) -> Any:
    if isinstance(dimension, Choices):
        return handle.suggest_categorical(key, dimension.choices)
    suggest: Any = handle.suggest_int if type(dimension.low) is int else handle.suggest_float
    return suggest(key, dimension.low, dimension.high, log=dimension.log)


@contextmanager
def _quietly() -> Iterator[None]:
    """A resumed trial repeats its reports, and a command on the same database may have ended it."""
    with warnings.catch_warnings(action="ignore"), suppress(UpdateFinishedTrialError):
        yield
