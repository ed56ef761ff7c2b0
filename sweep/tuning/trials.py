"""What is known of a trial, described without Optuna."""

import math
import statistics
from collections.abc import Iterable, Sequence
from types import MappingProxyType
from typing import Literal, NamedTuple

from sweep.results.fronts import unbeaten
from sweep.tuning.space import Values

State = Literal["running", "complete", "pruned", "failed"]


class Trial(NamedTuple):
    """One choice of settings, with its score on each seed so far."""

    number: int
    values: Values
    state: State = "running"
    scores: Sequence[float] = ()  # the validation MADO of each seed that has run
    cause: str | None = None  # of a failure
    costs: Sequence[float] = ()  # each seed's second objective, if the study has one
    point: Values = MappingProxyType({})  # as the sampler drew it

    @property
    def cost(self) -> float:
        """The mean of the second objective over the trial's seeds."""
        return statistics.fmean(self.costs) if self.costs else math.nan

    @property
    def objective(self) -> float:
        """The mean of the scores over the trial's seeds."""
        return statistics.fmean(self.scores) if self.scores else math.nan


def best_trial(trials: Iterable[Trial]) -> Trial | None:
    """Return the complete trial with the least objective, if there is one.

    Of equals the earliest wins, so the defaults give way only to something better.
    """
    complete = (trial for trial in trials if trial.state == "complete")
    return min(complete, key=lambda trial: (trial.objective, trial.number), default=None)


def best_so_far(trials: Sequence[Trial]) -> list[float]:
    """Return the best score of a complete trial, after each trial."""
    curve, best = [], math.inf
    for trial in trials:
        best = min(best, trial.objective) if trial.state == "complete" else best
        curve.append(best)
    return curve


def front_of(trials: Sequence[Trial]) -> list[Trial]:
    """List the trials that no other beats in both objectives, from the cheapest to the best."""
    complete = (trial for trial in trials if trial.state == "complete" and trial.costs)
    ordered = sorted(complete, key=lambda trial: (trial.cost, trial.objective))
    return unbeaten(ordered, lambda trial: trial.objective)
