"""Learners side by side as the field compares them: over their runs, scenario by scenario."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy
from more_itertools import map_reduce

from solvers.core.arrays import Floats
from sweep.results.cells import CellResult
from sweep.results.scenarios import ComparedScenario, scenario_names, scenarios
from sweep.results.statistics import ALPHA, RunTest, against_fixed, friedman_p, holm, rank_sum

BETTER, LEVEL, WORSE = "+", "≈", "−"
HAND_MADE = "best hand-made rule"
# The first in the order of the sweep are taken. Taking the best would bias the tests.
MOST_VARIANTS, MOST_SCENARIOS = 12, 60


class MarkedTest(NamedTuple):
    """The test of a variant against the baseline, in one scenario."""

    test: RunTest
    holm_p: float  # corrected for all the tests in that scenario
    has_too_few_runs: bool  # for any outcome to be significant

    @property
    def mark(self) -> str:
        """The sign for better, worse or level, by the test after Holm's correction."""
        if not self.holm_p < ALPHA:
            return LEVEL
        return BETTER if self.test.a12 > 0.5 else WORSE


class LearnerComparison:
    """Variants that met the same scenarios, with the best hand-made rule of each beside them."""

    def __init__(self, found: Sequence[ComparedScenario], baseline: str | None) -> None:
        by_variant = found[0].by_variant
        wanted = sorted(by_variant, key=lambda name: name != baseline)[:MOST_VARIANTS]
        self.variants = [name for name in by_variant if name in wanted]
        self.seeded = [name for name in self.variants if by_variant[name].result.cell.method.seeded]
        shown = found[:MOST_SCENARIOS]
        self.scenarios = dict(zip(scenario_names(shown), shown, strict=True))
        self.variants_left_out = len(by_variant) - len(self.variants)
        self.scenarios_left_out = len(found) - len(shown)
        # By scenario and then by column: a value for each run, or a fixed rule's only one.
        self.samples = {
            name: self._samples(scenario, baseline) for name, scenario in self.scenarios.items()
        }
        first, *others = self.samples.values()
        self.columns = [name for name in first if all(name in each for each in others)]
        if any(self._are_equal(HAND_MADE, name) for name in self.columns if name != HAND_MADE):
            self.columns.remove(HAND_MADE)
        self.baseline = baseline if baseline in self.columns else next(iter(self.seeded), "")

    @cached_property
    def tests(self) -> dict[str, dict[str, MarkedTest]]:
        """The test of each column against the baseline, by scenario.

        Two fixed rules leave nothing to test.
        """
        return {scenario: self._tests(samples) for scenario, samples in self.samples.items()}

    def wins_draws_losses(self, column: str) -> tuple[int, int, int]:
        """Count the scenarios in which a column is significantly better, level, and worse."""
        marks = Counter(tests[column].mark for tests in self.tests.values() if column in tests)
        return marks[BETTER], marks[LEVEL], marks[WORSE]

    @property
    def has_too_few_runs(self) -> bool:
        """Whether some test has too few runs to show any difference."""
        return any(
            test.has_too_few_runs for tests in self.tests.values() for test in tests.values()
        )

    @cached_property
    def means(self) -> Floats:
        """The mean of each column, with a row for each scenario."""
        return np.array(
            [[row[name].mean() for name in self.columns] for row in self.samples.values()]
        )

    @cached_property
    def mean_ranks(self) -> dict[str, float]:
        """Each variant's mean rank over the scenarios."""
        ranks = scipy.stats.rankdata(self.means, axis=1).mean(axis=0)
        return dict(zip(self.columns, ranks.tolist(), strict=True))

    @cached_property
    def friedman_p(self) -> float:
        """The p-value of Friedman's test on the scenarios' means."""
        return friedman_p(self.means)

    @property
    def has_friedman_test(self) -> bool:
        """Whether there are enough scenarios and columns for Friedman's test."""
        return not math.isnan(self.friedman_p)

    def cells_of(self, variant: str) -> list[CellResult]:
        """Return the cells of one variant."""
        return list(
            dict.fromkeys(
                scenario.by_variant[variant].result for scenario in self.scenarios.values()
            )
        )

    def _samples(self, scenario: ComparedScenario, baseline: str | None) -> dict[str, Floats]:
        samples = {name: scenario.by_variant[name].runs for name in self.variants}
        if rules := scenario.hand_made:
            if baseline in rules and baseline not in samples:
                samples[baseline] = np.array([rules[baseline]])
            samples[HAND_MADE] = np.array([min(rules.values())])
        return {name: runs for name, runs in samples.items() if len(runs)}

    def _are_equal(self, one: str, other: str) -> bool:
        rows = self.samples.values()
        is_fixed = one in self.columns and other not in self.seeded
        return is_fixed and all(np.array_equal(row[one], row[other]) for row in rows)

    def _tests(self, samples: dict[str, Floats]) -> dict[str, MarkedTest]:
        tests = {}
        for name in self.columns:
            is_seeded = [each in self.seeded for each in (name, self.baseline)]
            if name != self.baseline and any(is_seeded):
                test = rank_sum if all(is_seeded) else against_fixed
                tests[name] = test(samples[name], samples[self.baseline])
        corrected = holm([test.p for test in tests.values()])
        return {
            name: MarkedTest(test, p, p >= ALPHA and test.least_p * len(tests) >= ALPHA)
            for (name, test), p in zip(tests.items(), corrected, strict=True)
        }


def learner_comparisons(
    results: Sequence[CellResult], baseline: str | None
) -> list[LearnerComparison]:
    """Compare each set of variants that met the same scenarios, if any has random runs."""
    groups = map_reduce(scenarios(results), lambda scenario: frozenset(scenario.by_variant))
    found = (LearnerComparison(group, baseline) for group in groups.values())
    return [
        each
        for each in found
        if each.baseline in each.columns and len(each.columns) > 1 and each.seeded
    ]
