"""A stored study, driven by ask and tell."""

import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import optuna
from optuna.exceptions import ExperimentalWarning, UpdateFinishedTrialError
from optuna.samplers import BaseSampler, PartialFixedSampler, RandomSampler, TPESampler
from optuna.storages import BaseStorage
from optuna.trial import FrozenTrial, TrialState

from solvers.core.errors import require
from solvers.core.seeds import derive_seed
from sweep.common.locks import Locks
from sweep.tuning.dimensions import Choices, Dimension, holds
from sweep.tuning.plan import TuningPlan
from sweep.tuning.sampling import Model
from sweep.tuning.storage import STUDY_FILE, open_storage, study_names
from sweep.tuning.trials import State, Trial, best_trial

optuna.logging.set_verbosity(optuna.logging.ERROR)

FORMAT, VERSION = "tardy-sweep study", 1
_STATES: dict[State, TrialState] = {
    "complete": TrialState.COMPLETE,
    "pruned": TrialState.PRUNED,
    "failed": TrialState.FAIL,
}
_NAMES = {state: name for name, state in _STATES.items()}
_SETTINGS = "gp"  # The attribute that holds a trial's settings, whatever their section.
with warnings.catch_warnings(action="ignore", category=ExperimentalWarning):
    _PRUNERS = {
        # Losing to the best trial on each of the first three seeds has p = 1/8.
        "wilcoxon": optuna.pruners.WilcoxonPruner(p_threshold=0.15),
        "median": optuna.pruners.MedianPruner(n_warmup_steps=1),
        "none": optuna.pruners.NopPruner(),
    }


class Backlog(NamedTuple):
    """The trials still to be done: those that are free, and those that run elsewhere."""

    free: int  # trials that `claim` would give
    elsewhere: int  # trials that other commands are running


class Study:
    """An Optuna study that any number of commands may share.

    Each holds a lock on every trial that it runs.
    """

    def __init__(self, plan: TuningPlan, storage: BaseStorage, locks: Locks) -> None:
        self._plan = plan
        self._storage = storage
        self._locks = locks
        self._name = _name_of(plan)
        self._model = Model(plan.space.dimensions) if plan.tune.sampler == "model" else None
        self._clock: float | None = None  # since when this command's time has not been booked
        self._open: dict[int, optuna.Trial] = {}
        with locks.exclusive(self._name):
            self._study = optuna.create_study(
                storage=storage,
                study_name=self._name,
                directions=["minimize"] * (2 if plan.tune.second_objective else 1),
                pruner=_PRUNERS[plan.tune.pruner],
                load_if_exists=True,
            )
            self._check_format()
            if not self._frozen():
                self._study.enqueue_trial(plan.space.default_point)

    def limit(self) -> int:
        """Return how many trials may have started by now. With a budget, this moves as they end."""
        tune, limits = self._plan.tune, [self._plan.tune.trials]
        if tune.max_runs:
            saved = sum(tune.seeds - len(t.scores) for t in self.finished() if t.state == "pruned")
            limits.append((tune.max_runs // self._plan.runs_per_seed + saved) // tune.seeds)
        if tune.max_seconds:
            spent, started = self._study.user_attrs.get("seconds", 0), self._started()
            likely = int(len(self.finished()) * tune.max_seconds / spent) if spent else 0
            more = tune.concurrency if spent < tune.max_seconds else 0
            limits.append(max(started + more, likely))
        return min(limits)

    def backlog(self, limit: int) -> Backlog:
        """Count the trials between now and `limit` finished ones, apart from our own open ones."""
        with self._locks.exclusive(self._name):
            theirs = self._running_elsewhere()
            orphans = [number for number in theirs if self._locks.is_free(self._lock(number))]
            awaited = [number for number in theirs if number < limit and number not in orphans]
            return Backlog(max(0, limit - self._started()) + len(orphans), len(awaited))

    def claim(self, limit: int) -> Trial | None:
        """Take a trial whose command has died, or else a new one if under `limit` have started."""
        self._clock = self._clock or time.monotonic()
        with self._locks.exclusive(self._name), _quietly():
            for number in self._running_elsewhere():
                if self._locks.take(self._lock(number)):
                    return self._draw(self._handle(number))
            if self._started() < limit:
                handle = self._study.ask()
                self._locks.take(self._lock(handle.number))
                return self._draw(handle)
        return None

    def finished(self) -> list[Trial]:
        """Return the trials that have ended."""
        return list(map(self._as_trial, self._frozen(*_NAMES)))

    def _as_trial(self, frozen: FrozenTrial) -> Trial:
        """Convert one of Optuna's trials to ours.

        Another program may have added it, or ended one of ours. Its value then counts as one seed.
        """
        space, state = self._plan.space, _NAMES[frozen.state]
        point = {
            key: value
            for key, value in frozen.params.items()
            if key in space.dimensions and holds(space.dimensions[key], value)
        }
        values = {**space.defaults, **(frozen.user_attrs.get(_SETTINGS) or space.settings(point))}
        trial = Trial(frozen.number, values, state, point=point)
        if "outcome" in frozen.user_attrs:
            return trial._replace(**frozen.user_attrs["outcome"])
        if state == "failed" or not frozen.values:
            return trial._replace(cause="ended by another program" if state == "failed" else None)
        return trial._replace(scores=frozen.values[:1], costs=frozen.values[1:])

    def winner(self) -> Trial | None:
        """Return the model's favourite, or without a model the trial with the best score."""
        trials = self.finished()
        favourites = self._model.favourites(trials) if self._model else []
        return favourites[0] if favourites else best_trial(trials)

    def is_hopeless(self, trial: Trial) -> bool:
        """Report a trial's latest seed to the pruner, and return whether to prune it.

        The defaults always run in full.
        """
        if trial.costs:
            return False
        handle, step = self._open[trial.number], len(trial.scores) - 1
        is_paired = self._plan.tune.pruner == "wilcoxon"
        with _quietly():
            handle.report(trial.scores[-1] if is_paired else trial.objective, step)
            return trial.number > 0 and handle.should_prune()
        return False  # another program has ended the trial

    def tell(self, trial: Trial) -> None:
        """Store a trial's outcome."""
        handle = self._open.pop(trial.number)
        values = [trial.objective, trial.cost] if trial.costs else [trial.objective]
        outcome = {"scores": list(trial.scores), "cause": trial.cause}
        if trial.costs:
            outcome["costs"] = list(trial.costs)
        with self._locks.exclusive(self._name):
            with _quietly():
                handle.set_user_attr("outcome", outcome)
                told = values if trial.state == "complete" else None
                self._study.tell(handle, told, _STATES[trial.state], skip_if_finished=True)
            self._book_time()
            self._locks.release(self._lock(trial.number))

    def _draw(self, handle: optuna.Trial) -> Trial:
        """Draw a trial's settings. Values that it has drawn already are kept."""
        plan, space, number = self._plan, self._plan.space, handle.number
        # With one seed for the whole study, a resumed one would repeat its first draws.
        seed = derive_seed(plan.defaults.settings.seed, "sampler", number) % 2**32
        self._study.sampler = self._sampler(number, seed)
        keys = space.dimensions if number else space.default_point
        point = {key: _suggest(handle, key, space.dimensions[key]) for key in keys}
        values = space.settings(point) if number else space.defaults
        handle.set_user_attr(_SETTINGS, values)
        self._open[number] = handle
        return Trial(number, values)

    def _sampler(self, number: int, seed: int) -> BaseSampler:
        if self._plan.tune.sampler == "tpe":
            return TPESampler(seed=seed)
        proposed = self._model.propose(self.finished(), number, seed) if self._model else {}
        return (
            PartialFixedSampler(proposed, RandomSampler(seed)) if proposed else RandomSampler(seed)
        )

    def _book_time(self) -> None:
        now = time.monotonic()
        spent = self._study.user_attrs.get("seconds", 0) + now - (self._clock or now)
        self._study.set_user_attr("seconds", spent)
        self._clock = now

    def _handle(self, number: int) -> optuna.Trial:
        study_id = self._storage.get_study_id_from_name(self._name)
        trial_id = self._storage.get_trial_id_from_study_id_trial_number(study_id, number)
        return optuna.Trial(self._study, trial_id)

    def _lock(self, number: int) -> str:
        return f"{self._name}-{number}"

    def _started(self) -> int:
        return sum(trial.state != TrialState.WAITING for trial in self._frozen())

    def _running_elsewhere(self) -> list[int]:
        running = self._frozen(TrialState.RUNNING)
        return [trial.number for trial in running if trial.number not in self._open]

    def _frozen(self, *states: TrialState) -> list[FrozenTrial]:
        return self._study.get_trials(deepcopy=False, states=states or None)

    def _check_format(self) -> None:
        if "format" not in self._study.user_attrs:
            self._study.set_user_attr("format", {"name": FORMAT, "version": VERSION})
        version = self._study.user_attrs["format"]["version"]
        require(
            version == VERSION,
            f"the study {self._name} has format version {version}, but this release "
            f"reads version {VERSION}: upgrade tardy-sweep",
        )


@contextmanager
def open_study(plan: TuningPlan, folder: Path) -> Iterator[Study]:
    """Open the plan's study, making it if it is new."""
    with open_storage(plan.tune.storage, folder, plan.settings.tracking.uri) as (storage, locks):
        yield Study(plan, storage, locks)


def is_stored(plan: TuningPlan) -> bool:
    """Return whether the plan's storage holds its study already."""
    if not plan.tune.storage and not (plan.out / STUDY_FILE).exists():
        return False
    return _name_of(plan) in study_names(plan.tune.storage, plan.out, plan.settings.tracking.uri)


def _name_of(plan: TuningPlan) -> str:
    """Name a plan's study. Another config has another name, so one storage can hold both."""
    return f"tardy-{plan.defaults.method.name}-{plan.key[:16]}"


def _suggest(handle: optuna.Trial, key: str, dimension: Dimension) -> Any:
    if isinstance(dimension, Choices):
        return handle.suggest_categorical(key, dimension.choices)
    suggest: Any = handle.suggest_int if type(dimension.low) is int else handle.suggest_float
    return suggest(key, dimension.low, dimension.high, log=dimension.log)


@contextmanager
def _quietly() -> Iterator[None]:
    """Silence Optuna: a resumed trial repeats its reports, and another program may end it."""
    with warnings.catch_warnings(action="ignore"), suppress(UpdateFinishedTrialError):
        yield
