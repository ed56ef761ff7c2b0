"""A sweep's outcome in plain sentences: what won, by how much, and whether that is significant."""

import math
from collections.abc import Iterator, Sequence

from solvers.core.arrays import Floats
from solvers.core.errors import counted
from sweep.results.cells import CellResult, with_the_same_objectives
from sweep.results.learners import LearnerComparison
from sweep.results.measures import mado
from sweep.results.rankings import Competitor, Ranking
from sweep.results.statistics import (
    ALPHA,
    Comparison,
    compare,
    deviation,
    holm,
    rank_sum,
    runs_needed,
)

MOST_RANKINGS = 4
_MOST_NAMED = 4
_MOST_TESTED = 500


def findings(found: dict[str, Ranking]) -> list[str]:
    """Write a paragraph on each of the first few rankings."""
    paragraphs = [
        (f"{name}: " if len(found) > 1 else "") + " ".join(_sentences(ranking))
        for name, ranking in list(found.items())[:MOST_RANKINGS]
    ]
    if (left := len(found) - MOST_RANKINGS) > 0:
        paragraphs.append(f"The report's tables also cover {counted(left, 'further comparison')}.")
    return paragraphs


def over_scenarios(comparison: LearnerComparison) -> str:
    """Say how the learners rank, and what the tests in each scenario add up to."""
    ranks = sorted(comparison.mean_ranks.items(), key=lambda each: each[1])[:_MOST_NAMED]
    listed = ", ".join(f"{name} {rank:.2f}" for name, rank in ranks)
    text = (
        f"Over {counted(len(comparison.scenarios), 'scenario')}, the best mean ranks are {listed}"
    )
    if comparison.has_friedman_test:
        p = comparison.friedman_p
        verdict = "they differ" if p < ALPHA else "that may be chance"
        text += f"; by Friedman's test {verdict} ({shown_p(p)})"
    counts = {name: comparison.wins_draws_losses(name) for name, _ in ranks}
    if comparison.has_too_few_runs and not any(won or lost for won, _, lost in counts.values()):
        return f"{text}. The runs are too few to tell within a scenario."
    records = ", ".join(
        f"{name} {w}/{d}/{lost}" for name, (w, d, lost) in counts.items() if w + d + lost
    )
    return f"{text}. Wins, draws and losses against {comparison.baseline}: {records}."


def on_fronts(results: Sequence[CellResult]) -> Iterator[str]:
    """Yield a sentence on the hypervolumes for each test set with several objectives."""
    for rivals in with_the_same_objectives(results)[:MOST_RANKINGS]:
        volumes = {
            result: [*result.trade_offs.hypervolumes.values()]
            for result in rivals
            if result.trade_offs
        }
        means = {
            result.cell.label: sum(runs) / len(runs) for result, runs in volumes.items() if runs
        }
        if best := sorted(means, key=means.__getitem__, reverse=True)[:_MOST_NAMED]:
            yield (
                f"In {' and '.join(rivals[0].cell.method.objectives)} together, the mean "
                "hypervolume on the test instances, where higher is better, is "
                f"{', '.join(f'{means[name]:.3f} for {name}' for name in best)}."
            )


def time_limit_warnings(results: Sequence[CellResult]) -> list[str]:
    """Write a paragraph on the cells whose figures a time limit has spoilt, if there are any."""
    cut = [result for result in results if result.cut_short]
    if not cut:
        return []
    cells = [
        f"{each.cell.label} ({len(each.cut_short):,} of {counted(each.finished_runs, 'run')}, "
        f"time_limit={each.cell.method.time_limit:g})"
        for each in cut[:_MOST_NAMED]
    ]
    if len(cut) > _MOST_NAMED:
        cells.append(counted(len(cut) - _MOST_NAMED, "further cell"))
    return [
        f"Warning: the time limit cut a rule short in {', '.join(cells)}. Those runs' values are "
        "not the rule's own, so comparisons with them do not hold. The column cut_short in "
        "runs.csv marks each. Raise time_limit to let them finish."
    ]


def figure(value: float) -> str:
    """Write a value for a sentence: to two decimals, or two digits if it is small."""
    if math.isinf(value):
        return "infinite"
    return f"{value:.2g}" if 0 < abs(value) < 0.1 else f"{value:,.2f}"


def shown_p(p: float) -> str:
    """Write a p-value for a sentence."""
    return "p<0.001" if p < 0.001 else f"p={p:.2g}"


def percent_less(less: float, more: float) -> str:
    """Put the margin of the lower of two values into words."""
    if math.isinf(more):
        return "the value of an unstable rule"
    if less < 0:  # a user's costs may be, and then a share would say nothing
        return f"or {figure(more - less)} less"
    percent = 100 * (1 - less / more)
    if 10 <= percent <= 99 or not less:
        digits = 0
    elif 1 <= percent <= 99.9:
        digits = 1
    else:
        digits = 3
    return f"or {percent:.{digits}f}% less"


def _sentences(ranking: Ranking) -> Iterator[str]:
    """Yield a ranking's sentences: on rules, instance by instance; then on settings, run by run."""
    best = ranking.leader
    rest = [competitor for competitor in ranking.shortlist if competitor is not best]
    rival = next(
        (competitor for competitor in rest if competitor.is_baseline or best.is_baseline), None
    )
    rival = rival or next(iter(rest), None)
    pairs = list(ranking.pairs(ranking.shortlist))
    tests = [compare(a.values, b.values) for a, b in pairs]
    corrected = zip(pairs, tests, holm([test.wilcoxon_p for test in tests]), strict=True)
    against = {b.name: (test, p) for (a, b), test, p in corrected if a is best}
    instances = counted(len(ranking.instances), "test instance")
    if rival is None:
        yield f"On {instances}, {_title(best)} has {_measure(ranking)} {_score(best)}."
    else:
        yield f"On {instances}, {_against_rival(ranking, best, rival, *against[rival.name])}"

    seeded = [
        competitor
        for competitor in ranking.competitors
        if competitor.cells and competitor.cells[0].cell.method.seeded
    ]
    runs = {competitor.name: ranking.run_means(competitor) for competitor in seeded}
    # With one run on each instance, a search is better judged by the instances.
    is_by_runs = len(runs) > 1 and (
        any(competitor.trains for competitor in seeded)
        or min(map(len, runs.values())) >= _needed(runs)
    )
    runner_up = next(
        (competitor for competitor in rest if competitor.cells and competitor is not rival), None
    )
    if runner_up and not (is_by_runs and {best.name, runner_up.name} <= runs.keys()):
        test, p = against[runner_up.name]
        sentence = f"The next cell, {runner_up.name}, has {_score(runner_up)}"
        if runner_up.trains:
            sentence += " with its selected rule,"
        if test.pairs > 1 and runner_up.values.mean() > best.values.mean():
            sentence += f" and trails {_title(best)}, {_significance(test, p)}"
        yield f"{sentence.removesuffix(',')}."
    if is_by_runs:
        yield from _on_settings(runs, _measure(ranking))


def _against_rival(
    ranking: Ranking, best: Competitor, rival: Competitor, test: Comparison, p: float
) -> str:
    """Say how the best cell compares with its closest rival."""
    names = {best.name: _title(best), rival.name: _title(rival)}
    if not best.trains and sum(bool(competitor.cells) for competitor in ranking.competitors) > 1:
        names[best.name] += ", the best cell,"
    if rival is next((competitor for competitor in ranking.ranked if competitor.is_baseline), None):
        names[rival.name] += ", the best hand-made rule,"
    winner, loser = sorted((best, rival), key=lambda competitor: competitor.values.mean())
    first, second = names[winner.name], names[loser.name].removesuffix(",")
    less, more = float(winner.values.mean()), float(loser.values.mean())
    if less == more:
        return f"{first} is level with {second}: both have {_measure(ranking)} {figure(less)}."
    text = (
        f"{first} does better than {second}: it has {_measure(ranking)} {figure(less)} against "
        f"{figure(more)}, {percent_less(less, more)}."
    )
    if ranking.first.has_reference:
        best_mado, other_mado = (
            float(mado(competitor.values, ranking.optima)) for competitor in (winner, loser)
        )
        if best_mado:
            text += f" Their MADO is {figure(best_mado)} and {figure(other_mado)}."
        else:
            text += f" It {'is optimal' if ranking.proved else 'has the best value known'} on all."
    if test.pairs > 1:
        wins, losses = (test.better, test.worse) if winner is best else (test.worse, test.better)
        text += f" It wins on {wins:,} instances and loses on {losses:,}, {_significance(test, p)}."
    return text


def _on_settings(runs: dict[str, Floats], measure: str) -> Iterator[str]:
    """Yield the sentences that compare the best settings with the others, run by run.

    The best is picked after the fact, so Bonferroni's correction covers every pair.
    """
    best, second, *_ = ranked = sorted(runs, key=lambda name: runs[name].mean())
    pairs = math.comb(len(runs), 2)
    tests = [rank_sum(runs[best], runs[other]) for other in ranked[1:][-_MOST_TESTED:]]
    test = rank_sum(runs[best], runs[second])
    yield (
        f"Of the settings, {best} has {measure} {_spread(runs[best])}, and {second} has "
        f"{_spread(runs[second])}."
    )
    p = min(1, test.p * pairs)
    if test.least_p * pairs >= ALPHA:
        yield f"The runs are too few to tell them apart: that takes at least {_needed(runs)} each."
    elif p < ALPHA and test.a12 > 0.5:
        yield f"That difference is significant (rank-sum {shown_p(p)}, A12={test.a12:.2f})."
    else:
        yield f"That difference may be chance (rank-sum {shown_p(p)})."
        if beaten := sum(each.p * pairs < ALPHA and each.a12 > 0.5 for each in tests):
            yield f"Its lead is significant over {beaten:,} of the {len(runs) - 1:,} others."


def _needed(runs: dict[str, Floats]) -> int:
    return runs_needed(math.comb(len(runs), 2))


def _spread(runs: Floats) -> str:
    spread = "" if math.isnan(sd := deviation(runs)) else f" (s.d. {figure(sd)})"
    return f"{figure(runs.mean())}{spread} over {counted(len(runs), 'run')}"


def _title(competitor: Competitor) -> str:
    return f"the selected rule of {competitor.name}" if competitor.trains else competitor.name


def _measure(ranking: Ranking) -> str:
    return f"a mean {ranking.first.objective_name} of"


def _score(competitor: Competitor) -> str:
    return figure(competitor.values.mean())


def _significance(test: Comparison, p: float) -> str:
    if p >= ALPHA:
        return f"which may be chance ({shown_p(p)})"
    if not test.winner:
        return "so its lead in the mean rests on a few instances"
    return f"which is significant ({shown_p(p)})"
