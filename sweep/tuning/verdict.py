"""The winner against the defaults, on fresh seeds and the test instances."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sweep.common.terminal import counted
from sweep.results.cells import CellResult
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
    def comparison(self) -> Comparison:
        return compare(self.tuned.splits["test"].mados, self.defaults.splits["test"].mados)

    @cached_property
    def means(self) -> tuple[float, float]:
        """The test MADO of the defaults and of the winner, over the seeds that both finished."""
        both = np.array([self.defaults.splits["test"].mados, self.tuned.splits["test"].mados])
        before, after = both[:, np.isfinite(both).all(axis=0)].sum(axis=1)
        pairs = self.comparison.pairs
        return (float(before / pairs), float(after / pairs)) if pairs else (np.nan, np.nan)

    @property
    def text(self) -> str:
        (before, after), test = self.means, self.comparison
        if not test.pairs:
            return "Failed runs leave nothing to compare."
        instances = counted(len(self.defaults.cell.splits.test), "test instance")
        basis = f"{counted(test.pairs, 'fresh seed')} and {instances}"
        if self.tuned is self.defaults:
            return f"No trial beat the defaults. Over {basis} their MADO is {before:,.2f}."
        change = f" ({100 * (after / before - 1):+.1f}%)" if before else ""
        finding = "The difference may be chance."
        if test.wilcoxon_p < ALPHA and test.winner:
            finding = f"The tuned settings are {'better' if test.winner < 0 else 'worse'}."
        return (
            f"Over {basis}, the MADO is {after:,.2f} with trial {self.winner.number} and "
            f"{before:,.2f} with the defaults{change}. The trial does better on {test.better} "
            f"of the seeds; Wilcoxon's paired, two-sided p is {test.wilcoxon_p:.2g}. {finding}"
        )
