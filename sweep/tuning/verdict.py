"""The winner against the defaults, on fresh seeds and the test instances."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sweep.common.terminal import counted
from sweep.results.cells import CellResult
from sweep.results.findings import figure
from sweep.results.statistics import ALPHA, Comparison, compare
from sweep.tuning.trials import Trial


@dataclass(frozen=True)
class Verdict:
    winner: Trial
    defaults: CellResult
    tuned: CellResult  # the same object, if no trial beat the defaults

    @property
    def results(self) -> list[CellResult]:
        return [self.defaults] if self.tuned is self.defaults else [self.defaults, self.tuned]

    @cached_property
    def pairing(self) -> str:
        """Seeds of a method that draws no random numbers would be one observation, many times."""
        runs = [result.splits["test"].values for result in self.results]
        is_fixed = all(len(values) > 1 and (values == values[0]).all() for values in runs)
        return "instance" if is_fixed else "seed"

    @cached_property
    def comparison(self) -> Comparison:
        tuned, defaults = (result.splits["test"] for result in (self.tuned, self.defaults))
        if self.pairing == "instance":
            return compare(tuned.values[0], defaults.values[0])
        return compare(tuned.mados, defaults.mados)

    @cached_property
    def means(self) -> tuple[float, float]:
        """The test MADO of the defaults and of the winner, over the seeds that both finished."""
        both = np.array([self.defaults.splits["test"].mados, self.tuned.splits["test"].mados])
        both = both[:, np.isfinite(both).all(axis=0)]
        before, after = both.mean(axis=1) if both.size else (np.nan, np.nan)
        return float(before), float(after)

    @property
    def text(self) -> str:
        if self.defaults.has_reference or not self.defaults.is_users:
            return self._on_mado
        # Without a reference, MADO starts from the best of these very runs, and may well be 0.
        costs = [figure(each.splits["test"].values.mean()) for each in reversed(self.results)]
        return f"{self._on_mado} The mean cost is {' against '.join(costs)}."

    @property
    def _on_mado(self) -> str:
        (before, after), test = self.means, self.comparison
        if not test.pairs:
            return "Failed runs leave nothing to compare."
        instances = counted(len(self.defaults.cell.splits.test), "test instance")
        basis = instances
        if self.pairing == "seed":
            basis = f"{counted(test.pairs, 'fresh seed')} and {instances}"
        if np.isnan(before):
            return f"Over {basis}, no seed has a finite MADO with both settings."
        if self.tuned is self.defaults:
            return f"No trial beat the defaults. Over {basis} their MADO is {before:,.2f}."
        change = f" ({100 * (after / before - 1):+.1f}%)" if before else ""
        finding = "The difference may be chance."
        if test.wilcoxon_p < ALPHA and test.winner:
            finding = f"The tuned settings are {'better' if test.winner < 0 else 'worse'}."
        return (
            f"Over {basis}, the MADO is {after:,.2f} with trial {self.winner.number} and "
            f"{before:,.2f} with the defaults{change}. The trial does better on {test.better} "
            f"of the {self.pairing}s; Wilcoxon's paired, two-sided p is {test.wilcoxon_p:.2g}. "
            + finding
        )
