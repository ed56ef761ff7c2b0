"""What report.html and the terminal both open with."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from sweep.config.keys import COMMAND_WIDE, root_of
from sweep.planning.plan import Plan
from sweep.results.cells import CellResult, best_trained
from sweep.results.findings import (
    MOST_RANKINGS,
    findings,
    on_fronts,
    over_scenarios,
    time_limit_warnings,
)
from sweep.results.learners import LearnerComparison, learner_comparisons
from sweep.results.programs import rules_of
from sweep.results.rankings import Ranking, rankings

if TYPE_CHECKING:
    from sweep.report.paper.sections import Reproduction

_PAPERS = ("paper", "paper_heuristics", "paper_policies", "paper_formulas")
_MOST_RULES = 6
_NEXT_STEP = (
    "This default is the 1998 paper's formula, which ranks the jobs once and cannot see the "
    "clock. Next, try `tardy run experiment=intro`: it evolves a rule that can."
)


class Outcome:
    """A sweep's results, and what follows from them."""

    def __init__(self, plan: Plan, results: Sequence[CellResult]) -> None:
        self.plan, self.results = plan, results

    @cached_property
    def reproduction(self) -> "Reproduction | None":
        """The comparison with the paper, if the plan is one of the paper's experiments."""
        if self.plan.request.axes.get("experiment", [None])[0] not in _PAPERS:
            return None
        from sweep.report.paper.sections import Reproduction

        return Reproduction(self.plan, self.results)

    @cached_property
    def rankings(self) -> dict[str, Ranking]:
        """The rankings of the cells and hand-made rules that met the same test instances."""
        return rankings(self.results)

    @cached_property
    def learners(self) -> list[LearnerComparison]:
        """The comparisons of learners over their runs."""
        return learner_comparisons(self.results, self.plan.settings.baseline)

    @cached_property
    def paragraphs(self) -> list[str]:
        """The paragraphs of the finding."""
        warnings = time_limit_warnings(self.results)
        if self.reproduction:
            return [*warnings, self.reproduction.finding]
        advice = [_NEXT_STEP] if self._is_a_lost_first_run() else []
        ranked = [
            each for each in self.learners if len(each.scenarios) > 1 and len(each.seeded) > 1
        ]
        ranks = map(over_scenarios, ranked[:MOST_RANKINGS])
        return [*warnings, *findings(self.rankings), *ranks, *on_fronts(self.results), *advice]

    @cached_property
    def best_cell(self) -> CellResult:
        """The cell that the finding opens with, whether it trains or not."""
        if self.reproduction and self.best_rule:
            return self.best_rule[0]
        leaders = (ranking.leader.cells[0] for ranking in self.rankings.values())
        return next(leaders, self.results[0])

    @cached_property
    def winning_rules(self) -> dict[str, str]:
        """The text of the rules of the cells that lead in the finding, by their names."""
        leaders = [each for ranking in self.rankings.values() for each in ranking.leader.cells]
        rules = rules_of([self.best_cell] if self.reproduction else leaders[: 10 * _MOST_RULES])
        return dict(list(rules.items())[:_MOST_RULES])

    @property
    def has_trained_winner(self) -> bool:
        """Whether the first finding's winner is a rule that was trained here."""
        first = next(iter(self.rankings.values()), None)
        return not first or bool(self.reproduction) or first.shortlist[0].trains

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
        """Return whether this is `tardy run` at its defaults, and a hand-made rule has won."""
        keys = {root_of(key) for key in self.plan.request.axes}
        is_bare = keys <= {*COMMAND_WIDE, "seed", "runs"} - {"experiment"}
        if not is_bare or self.plan.request.library.used:
            return False
        return any(ranking.ranked[0].is_baseline for ranking in self.rankings.values())
