"""How a noisy objective depends on the settings: Bayesian regression over all runs of a study.

Two GP runs with the same settings differ far more than two good settings do, so no affordable
number of seeds ranks trials by their own means. Here each run tells about every key at once. The
objective is a sum of a smooth curve for each key, a term for each pair of keys, and a part that is
the trial's own. The data decide how large each of these is.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legvander

from solvers.core.arrays import Floats, Ints

_DEGREE_SIZES = np.array([1.0, 0.7, 0.35, 0.2])  # expected of a curve's slope, bend and so on
_LEVELS = 41
_SURFACES = 500
_FITTING_ROUNDS, _CLIMBS, _CLIMBING_ROUNDS = 12, 3, 4
_LEAST_VARIANCE = 1e-6


class Axis(NamedTuple):
    """The places from 0 to 1 that one key may take."""

    levels: Floats
    is_ordered: bool = True

    @classmethod
    def of(cls, count: int | None, is_ordered: bool = True) -> "Axis":
        """Make the axis of a key with so many values or, for None, with a whole range."""
        levels = min(count or _LEVELS, _LEVELS) if is_ordered else count or 1
        return cls(np.linspace(0, 1, levels), is_ordered)

    def features(self, places: Floats) -> Floats:
        """Compute the regression's features at these places.

        Each averages 0 over the levels, so 0 stands for "unknown" where a place is NaN.
        """
        centre = self._raw(self.levels).mean(axis=0)
        return np.nan_to_num(self._raw(places) - centre) * ~np.isnan(places)[:, None]

    def _raw(self, places: Floats) -> Floats:
        if not self.is_ordered:
            return np.isclose(places[:, None], self.levels) * 1.0
        degree = max(1, min(len(_DEGREE_SIZES), len(self.levels) - 1))
        return legvander(2 * places - 1, degree)[:, 1:] * _DEGREE_SIZES[:degree]


class Surface:
    """The regression of a study's scores on its settings.

    `places` has a row for each trial, and `scores` the trial's runs. Lower is better.
    """

    def __init__(self, axes: Sequence[Axis], places: Floats, scores: Sequence[Floats]) -> None:
        self._axes = axes
        self._pairs = np.triu_indices(len(axes), 1)
        self._grids = [axis.features(axis.levels) for axis in axes]
        widths = [grid.shape[1] for grid in self._grids]
        self._groups = np.repeat(np.arange(len(axes) + 2), [*widths, len(self._pairs[0]), 1])
        self._design = self._features(places)
        runs = _robustly_scaled(scores)
        self._means = np.array([each.mean() for each in runs])
        counts = np.array([len(each) for each in runs])
        scatter, repeats = sum(len(each) * each.var() for each in runs), (counts - 1).sum()
        self._noise = scatter / max(repeats, 1) / counts
        self._has_repeats = bool(repeats)
        self._fit()

    def estimates(self) -> Floats:
        """Estimate each trial's true objective, on the model's own scale.

        Without noise, that is the trial's mean.
        """
        fitted = self._design @ self._weights
        trust = (
            self._trial_variance / (self._trial_variance + self._noise) if self._has_repeats else 0
        )
        return fitted + trust * (self._means - fitted)

    def plausible(self, rng: np.random.Generator, boldness: float) -> Floats:
        """Draw the weights of a surface that the data allow. Boldness 0 gives the likeliest."""
        shake = np.linalg.cholesky(self._covariance) @ rng.standard_normal(len(self._weights))
        return self._weights + boldness * shake

    def shares(self, places: Floats, rng: np.random.Generator) -> Floats:
        """Estimate each key's share of the variation, within the range of these places.

        There is a column for each key, and a row for each of many surfaces that the data allow.
        """
        weights = np.array([self.plausible(rng, 1.0) for _ in range(_SURFACES)])
        variances = np.zeros((_SURFACES, len(self._axes)))
        for key, (axis, tried) in enumerate(zip(self._axes, places.T, strict=True)):
            tried = np.unique(tried[~np.isnan(tried)])
            if len(tried) > 1:
                within = axis.levels[(axis.levels > tried[0]) & (axis.levels < tried[-1])]
                levels = np.r_[tried[0], within, tried[-1]] if axis.is_ordered else tried
                curves = weights[:, self._groups == key] @ axis.features(levels).T
                variances[:, key] = curves.var(axis=1)
        return variances / np.maximum(variances.sum(axis=1, keepdims=True), _LEAST_VARIANCE**2)

    def lowest(self, weights: Floats, rng: np.random.Generator) -> Floats:
        """Find the places at which a surface with these weights is lowest, key by key."""
        count = len(self._axes)
        curves = [grid @ weights[self._groups == key] for key, grid in enumerate(self._grids)]
        slopes = [
            grid[:, 0] * axis.is_ordered for grid, axis in zip(self._grids, self._axes, strict=True)
        ]
        together = np.zeros((count, count))
        together[self._pairs] = weights[self._groups == count]
        together += together.T

        def climb(levels: Ints) -> Floats:
            slope = np.array([each[level] for each, level in zip(slopes, levels, strict=True)])
            for key in [*range(count)] * _CLIMBING_ROUNDS:
                levels[key] = np.argmin(curves[key] + slopes[key] * (together[key] @ slope))
                slope[key] = slopes[key][levels[key]]
            return np.array([axis.levels[at] for axis, at in zip(self._axes, levels, strict=True)])

        ends = np.array([climb(rng.integers([len(c) for c in curves])) for _ in range(_CLIMBS)])
        return ends[np.argmin(self._features(ends) @ weights)]

    def _features(self, places: Floats) -> Floats:
        each = [axis.features(column) for axis, column in zip(self._axes, places.T, strict=True)]
        slopes = np.array([f[:, 0] * a.is_ordered for f, a in zip(each, self._axes, strict=True)]).T
        pairs = slopes[:, self._pairs[0]] * slopes[:, self._pairs[1]]
        return np.hstack([*each, pairs, np.ones((len(places), 1))])

    def _fit(self) -> None:
        """Fit the weights, with MacKay's updates of each group's variance.

        A key's variance is drawn towards that of all keys.
        """
        design, groups, keys = self._design, self._groups, len(self._axes)
        variances = np.array([*[0.05] * keys, 0.005, 100.0])
        self._trial_variance = 0.05
        for _ in range(_FITTING_ROUNDS):
            weighted = design.T / (self._noise + self._trial_variance)
            self._covariance = np.linalg.inv(weighted @ design + np.diag(1 / variances[groups]))
            self._weights = self._covariance @ (weighted @ self._means)
            learnt = 1 - np.diag(self._covariance) / variances[groups]
            sizes, counts = np.bincount(groups, self._weights**2), np.bincount(groups, learnt)
            usual = (sizes[:keys].sum() + 0.05) / (counts[:keys].sum() + 1)
            expected = np.array([*[usual / 2] * keys, usual / 10])
            variances[:-1] = (sizes[:-1] + expected) / (counts[:-1] + 1) + _LEAST_VARIANCE
            misfit = ((self._means - design @ self._weights) ** 2).sum()
            misfit /= max(len(design) - learnt.sum(), 1)
            self._trial_variance = max(misfit - self._noise.mean(), _LEAST_VARIANCE)


def _robustly_scaled(scores: Sequence[Floats]) -> list[Floats]:
    """Scale the scores by their spread, and draw in the far ends.

    One disaster must not bend a curve.
    """
    everything = np.concatenate(scores)
    finite = everything[np.isfinite(everything)]
    if not len(finite):
        return [np.zeros(len(each)) for each in scores]
    middle = np.median(finite)
    spread = np.quantile(np.abs(finite - middle), 0.8) or np.ptp(finite) or 1.0
    worst = finite.max() + spread
    return [np.arcsinh((np.fmin(each, worst) - middle) / spread) for each in scores]
