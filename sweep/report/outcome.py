"""What report.html and the terminal both open with."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from sweep.config.keys import COMMAND_WIDE, root_of
from sweep.planning.plan import Plan
from sweep.results.cells import CellResult, best_trained
from sweep.results.contests import Contest, contests
from sweep.results.findings import (
    MOST_CONTESTS,
    findings,
    on_fronts,
    over_scenarios,
    time_limit_warnings,
)
from sweep.results.learners import LearnerComparison, learner_comparisons
from sweep.results.programs import rules_of

if TYPE_CHECKING:
    from sweep.report.paper.sections import Reproduction

_PAPERS = ("paper", "paper_heuristics", "paper_policies", "paper_formulas")
_MOST_RULES = 6
_NEXT_STEP = (
    "This default is the 1998 report's formula, which ranks the jobs once and cannot see the "
    "clock. Next, try `tardy run experiment=intro`: it evolves a rule that can."
)


class Outcome:
    """A sweep's results, and what follows from them."""

    def __init__(self, plan: Plan, results: Sequence[CellResult]) -> None:
        self.plan, self.results = plan, results

    @cached_property
    def reproduction(self) -> "Reproduction | None":
        """If the plan is one of the 1998 report's experiments."""
        if self.plan.request.axes.get("experiment", [None])[0] not in _PAPERS:
            return None
        from sweep.report.paper.sections import Reproduction

        return Reproduction(self.plan, self.results)

    @cached_property
    def contests(self) -> dict[str, Contest]:
        """The cells and hand-made rules that met the same test instances."""
        return contests(self.results)

    @cached_property
    def learners(self) -> list[LearnerComparison]:
        """The comparisons of learners over their runs."""
        return learner_comparisons(self.results, self.plan.settings.baseline)

    @cached_property
    def paragraphs(self) -> list[str]:
        """The finding."""
        warnings = time_limit_warnings(self.results)
        if self.reproduction:
            return [*warnings, self.reproduction.finding]
        advice = [_NEXT_STEP] if self._is_a_lost_first_run() else []
        ranked = [it for it in self.learners if len(it.scenarios) > 1 and len(it.seeded) > 1]
        ranks = map(over_scenarios, ranked[:MOST_CONTESTS])
        return [*warnings, *findings(self.contests), *ranks, *on_fronts(self.results), *advice]

    @cached_property
    def best_cell(self) -> CellResult:
        """The one that the finding opens with, whether it trains or not."""
        if self.reproduction and self.best_rule:
            return self.best_rule[0]
        leaders = (contest.leader.cells[0] for contest in self.contests.values())
        return next(leaders, self.results[0])

    @cached_property
    def winning_rules(self) -> dict[str, str]:
        """The text of the rules of the cells that lead in the finding, by their names."""
        leaders = [each for contest in self.contests.values() for each in contest.leader.cells]
        rules = rules_of([self.best_cell] if self.reproduction else leaders[: 10 * _MOST_RULES])
        return dict(list(rules.items())[:_MOST_RULES])

    @property
    def has_trained_winner(self) -> bool:
        """Whether the first finding's winner is a rule that was trained here."""
        first = next(iter(self.contests.values()), None)
        return not first or bool(self.reproduction) or first.contenders[0].trains

    @cached_property
    def best_rule(self) -> tuple[CellResult, str] | None:
        """The trained cell to show, and how its rule was chosen."""
        if self.reproduction:
            return self.reproduction.best_rule
        best = best_trained(self.results)
        if best is None:
            return None
        split = best.selection_split
        sets = len({result.selection_key for result in self.results if result.program})
        if sets == 1:
            return best, f"chosen on {split}"
        return best, f"chosen on the first of {sets:,} {split} sets, which cannot be compared"

    def _is_a_lost_first_run(self) -> bool:
        keys = {root_of(key) for key in self.plan.request.axes}
        is_bare = keys <= {*COMMAND_WIDE, "seed", "runs"} - {"experiment"}
        if not is_bare or self.plan.request.library.used:
            return False
        return any(contest.ranked[0].is_baseline for contest in self.contests.values())
