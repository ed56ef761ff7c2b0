"""A model of a study that allows for noise: it draws the trials, and tells which keys matter."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import ThreadpoolController

from sweep.tuning.dimensions import Choices, Dimension, as_choice, holds, is_number
from sweep.tuning.space import Space
from sweep.tuning.surface import Axis, Surface
from sweep.tuning.trials import Trial

_FEWEST_TRIALS, _FEWEST_FOR_IMPORTANCE = 12, 10
_GREEDY_EVERY = 5  # So that the model's own favourite is among the trials that may win.


class Model:
    """A model that predicts a trial's score from its settings."""

    def __init__(self, dimensions: Mapping[str, Dimension]) -> None:
        self._dimensions = dimensions
        self._axes = list(map(_axis, dimensions.values()))
        self._libraries = ThreadpoolController()

    def propose(self, trials: Sequence[Trial], number: int, seed: int) -> dict[str, Any]:
        """Propose values for the next trial, or none while random ones teach more."""
        if sum(bool(trial.scores) for trial in trials) < _FEWEST_TRIALS:
            return {}
        rng = np.random.default_rng(seed)
        boldness = 0.0 if number % _GREEDY_EVERY == 0 else 1.0
        # Threads change the rounding, and so the study.
        with self._libraries.limit(limits=1):
            quality = self._surface(trials, "scores")
            weights = quality.plausible(rng, boldness)
            if any(trial.costs for trial in trials):
                share = rng.uniform() ** 2  # Each trial aims at another part of the front.
                costs = self._surface(trials, "costs").plausible(rng, boldness)
                weights = (1 - share) * weights + share * costs
            places = quality.lowest(weights, rng)
        pairs = zip(self._dimensions.items(), places, strict=True)
        return {key: _value(dimension, place) for (key, dimension), place in pairs}

    def favourites(self, trials: Sequence[Trial]) -> list[Trial]:
        """Rank the complete trials by the model's estimates, the best first.

        With too few trials for a model, the list is empty.
        """
        complete = [trial for trial in trials if trial.state == "complete"]
        if len(complete) < _FEWEST_TRIALS:
            return []
        with self._libraries.limit(limits=1):
            estimates = self._surface(trials, "scores").estimates()
        by_number = dict(zip((trial.number for trial in trials), estimates, strict=True))
        return sorted(complete, key=lambda trial: by_number[trial.number])

    def _surface(self, trials: Sequence[Trial], measure: str) -> Surface:
        places = [
            [
                _place(each, t.point[key]) if key in t.point else math.nan
                for key, each in self._dimensions.items()
            ]
            for t in trials
        ]
        # A trial that failed counts as the worst, which keeps later ones away from it.
        runs = [np.array(getattr(trial, measure) or [math.inf]) for trial in trials]
        return Surface(self._axes, np.array(places), runs)


class Importance(NamedTuple):
    """A key's share of the variation, and the 90% interval of that share."""

    share: float
    low: float
    high: float


def importances_of(space: Space, trials: Sequence[Trial]) -> dict[str, Importance]:
    """Estimate each key's importance, the most important first.

    Pruned trials count too: they show what does harm.
    """
    scored = [trial for trial in trials if trial.scores and trial.state != "failed"]
    if len(scored) < _FEWEST_FOR_IMPORTANCE or len({trial.objective for trial in scored}) == 1:
        return {}
    # By the settings that ran. What was drawn for a rate is only a weight.
    settings = [space.spread(trial.values) for trial in scored]
    places = np.array(
        [
            [
                _place(each, as_choice(ran[key])) if holds(each, ran.get(key)) else math.nan
                for key, each in space.dimensions.items()
            ]
            for ran in settings
        ]
    )
    axes = list(map(_axis, space.dimensions.values()))
    surface = Surface(axes, places, [np.array(trial.scores) for trial in scored])
    shares = surface.shares(places, np.random.default_rng(0))
    figures = zip(shares.mean(axis=0), *np.quantile(shares, [0.05, 0.95], axis=0), strict=True)
    found = {
        key: Importance(*map(float, row))
        for key, row in zip(space.dimensions, figures, strict=True)
    }
    return dict(sorted(found.items(), key=lambda each: -each[1].share))


def _ordered(choices: Choices) -> Sequence[Any]:
    return sorted(choices.choices) if all(map(is_number, choices.choices)) else choices.choices


def _axis(dimension: Dimension) -> Axis:
    if isinstance(dimension, Choices):
        values = dimension.choices
        return Axis.of(len(values), len(values) == 2 or all(map(is_number, values)))
    is_counted = type(dimension.low) is int and not dimension.log
    return Axis.of(int(dimension.high - dimension.low) + 1 if is_counted else None)


def _place(dimension: Dimension, value: Any) -> float:
    if isinstance(dimension, Choices):
        return _ordered(dimension).index(value) / max(len(dimension.choices) - 1, 1)
    scale = math.log if dimension.log else float
    low, high = scale(dimension.low), scale(dimension.high)
    return (scale(value) - low) / (high - low or 1)


def _value(dimension: Dimension, place: float) -> Any:
    if isinstance(dimension, Choices):
        return _ordered(dimension)[round(place * (len(dimension.choices) - 1))]
    low, high = dimension.low, dimension.high
    value = low * (high / low) ** place if dimension.log else low + (high - low) * place
    return min(high, max(low, round(value) if type(low) is int else float(value)))
