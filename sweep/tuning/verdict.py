"""The winner against the defaults, on fresh seeds and the test instances."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solvers.core.arrays import Floats
from solvers.core.errors import counted
from sweep.results.cells import CellResult
from sweep.results.findings import figure
from sweep.results.statistics import ALPHA, Comparison, compare
from sweep.tuning.trials import Trial

_FEWEST_PAIRS = 6  # with which Wilcoxon's p can be below ALPHA


@dataclass(frozen=True)
class Verdict:
    """The final comparison of a study's winner with the defaults."""

    winner: Trial
    defaults: CellResult
    tuned: CellResult  # the same object, if no trial beat the defaults

    @property
    def results(self) -> list[CellResult]:
        """The cells that were compared."""
        return [self.defaults] if self.tuned is self.defaults else [self.defaults, self.tuned]

    @cached_property
    def pairing(self) -> str:
        """What the comparison pairs: "seed" or, if the runs are all the same, "instance".

        Seeds of a method that draws no random numbers would be one observation, many times.
        """
        runs = [result.splits["test"].values for result in self.results]
        is_fixed = all(len(values) > 1 and (values == values[0]).all() for values in runs)
        return "instance" if is_fixed else "seed"

    @cached_property
    def values(self) -> Floats:
        """The test values of the defaults and of the winner: a row each, and a column a pair."""
        runs = [result.splits["test"].values for result in (self.defaults, self.tuned)]
        pairs = np.array(
            [each[0] if self.pairing == "instance" else each.mean(axis=1) for each in runs]
        )
        return pairs[:, ~np.isnan(pairs).any(axis=0)]

    @cached_property
    def comparison(self) -> Comparison:
        """The paired comparison of the winner with the defaults."""
        return compare(self.values[1], self.values[0])

    @property
    def recommends_winner(self) -> bool:
        """Whether the winner is significantly better, the only reason to leave the defaults."""
        return self.comparison.wilcoxon_p < ALPHA and self.comparison.winner < 0

    @property
    def recommended(self) -> CellResult:
        """The winner's cell if that is advised, and else the defaults'."""
        return self.tuned if self.recommends_winner else self.defaults

    @property
    def text(self) -> str:
        """The figures, and then the advice."""
        return " ".join(filter(None, [self._figures, self.advice]))

    @property
    def advice(self) -> str:
        """The sentence that says which settings to use, and why."""
        test = self.comparison
        if self.recommends_winner:
            return "Use these settings: they are significantly better than the defaults."
        if self.tuned is self.defaults:
            return "Keep the defaults: no trial beat them."
        if not test.pairs:
            return "Keep the defaults: failed runs leave nothing to compare."
        reasons = []
        if test.wilcoxon_p < ALPHA and test.winner:
            reasons.append("the tuned settings are significantly worse")
        elif not test.mean_difference < 0:
            reasons.append("the tuned settings did no better on the test instances")
        else:
            reasons.append("the lead of the tuned settings may be chance")
        if test.pairs < _FEWEST_PAIRS:
            more = "tune.final_seeds" if self.pairing == "seed" else "problem.test_replications"
            least_p = 2.0 ** (1 - test.pairs)
            reasons.append(
                f"with {counted(test.pairs, self.pairing)} no p below {least_p:.2g} is possible. "
                f"Raise {more} to at least {_FEWEST_PAIRS}"
            )
        return f"Keep the defaults: {', and '.join(reasons)}."

    @property
    def _figures(self) -> str:
        test = self.comparison
        if not test.pairs:
            return ""
        basis = counted(len(self.defaults.cell.splits.test), "test instance")
        if self.pairing == "seed":
            basis = f"{counted(test.pairs, 'fresh seed')} and {basis}"
        before, after = self.values.mean(axis=1).tolist()
        opening = f"Over {basis}, the mean {self.defaults.objective_name} is"
        if self.tuned is self.defaults:
            return f"{opening} {figure(before)} with the defaults."
        change = ""
        if before != after and 0 < before < math.inf and math.isfinite(after):
            change = f", which is {figure(100 * abs(after / before - 1))}% "
            change += "better" if after < before else "worse"
        return (
            f"{opening} {figure(before)} with the defaults and {figure(after)} with trial "
            f"{self.winner.number}{change}. The trial does better on {test.better} of the "
            f"{self.pairing}s; Wilcoxon's paired, two-sided p is {test.wilcoxon_p:.2g}."
        )
