"""A sweep's outcome in plain sentences: what won, by how much, and whether that is significant."""

import math
from collections.abc import Iterator, Sequence

from sweep.common.terminal import counted
from sweep.results.cells import CellResult
from sweep.results.contests import Contest, Side, contests
from sweep.results.measures import mado
from sweep.results.statistics import ALPHA, Comparison, compare, holm

_MOST_CONTESTS = _MOST_CUT_CELLS = 4


def findings(results: Sequence[CellResult]) -> list[str]:
    """A paragraph for each part of an experiment and each objective."""
    found = contests(results)
    paragraphs = [
        (f"{name}: " if len(found) > 1 else "") + " ".join(_sentences(contest))
        for name, contest in list(found.items())[:_MOST_CONTESTS]
    ]
    if (left := len(found) - _MOST_CONTESTS) > 0:
        paragraphs.append(f"The report's tables also cover {counted(left, 'further comparison')}.")
    return paragraphs


def time_limit_warnings(results: Sequence[CellResult]) -> list[str]:
    """A paragraph that names the cells whose figures a time limit has spoilt, if there are any."""
    if not (cut := [result for result in results if result.cut_short]):
        return []
    cells = [
        f"{each.cell.label} ({len(each.cut_short):,} of {counted(each.finished_runs, 'run')}, "
        f"time_limit={each.cell.method.time_limit:g})"
        for each in cut[:_MOST_CUT_CELLS]
    ]
    if len(cut) > _MOST_CUT_CELLS:
        cells.append(counted(len(cut) - _MOST_CUT_CELLS, "further cell"))
    return [
        f"Warning: the time limit cut a rule short in {', '.join(cells)}. Those runs' values are "
        "not the rule's own, so comparisons with them do not hold. The column cut_short in "
        "runs.csv marks each. Raise time_limit to let them finish."
    ]


def figure(value: float) -> str:
    if math.isinf(value):
        return "infinite"
    return f"{value:.2g}" if 0 < abs(value) < 0.1 else f"{value:,.2f}"


def _sentences(contest: Contest) -> Iterator[str]:
    best, *others = [side for side in contest.ranked if side.cells]
    rest = [side for side in contest.ranked if side is not best]
    rival = next((side for side in rest if side.is_baseline or best.is_baseline), None)
    rival = rival or next(iter(rest), None)
    instances = counted(len(contest.instances), "test instance")
    if rival is None:
        yield f"On {instances}, {best.name} has {_measure(contest)} {_score(contest, best)}."
        return
    pairs = list(contest.pairs())
    tests = [compare(a.values, b.values) for a, b in pairs]
    corrected = zip(pairs, tests, holm([test.wilcoxon_p for test in tests]), strict=True)
    against = {b.name: (test, p) for (a, b), test, p in corrected if a is best}

    names = [f"{best.name}, the best cell," if others else best.name, rival.name]
    if rival is next((side for side in contest.ranked if side.is_baseline), None):
        names[1] += ", the best hand-made rule,"
    sides = sorted(zip((best, rival), names, strict=True), key=lambda each: each[0].values.mean())
    (winner, first), (loser, second) = sides
    second = second.removesuffix(",")
    if _excess(contest, winner) == _excess(contest, loser):
        yield (
            f"On {instances}, {first} is level with {second}: both have {_measure(contest)} "
            f"{_score(contest, winner)}."
        )
    else:
        yield (
            f"On {instances}, {first} does better than {second}: it has {_measure(contest)} "
            f"{_score(contest, winner)} against {_score(contest, loser)}, "
            f"{_margin(contest, winner, loser)}."
        )
        test, p = against[rival.name]
        wins, losses = (test.better, test.worse)[:: 1 if winner is best else -1]
        if test.pairs > 1:
            yield f"It wins on {wins:,} and loses on {losses:,} of them, {_significance(test, p)}."
    if runner_up := next((side for side in others if side is not rival), None):
        test, p = against[runner_up.name]
        sentence = f"The next cell, {runner_up.name}, has {_score(contest, runner_up)}"
        if test.pairs > 1 and _excess(contest, runner_up) > _excess(contest, best):
            sentence += f" and trails {best.name}, {_significance(test, p)}"
        yield f"{sentence}."


def _measure(contest: Contest) -> str:
    first = contest.first
    return "a MADO of" if first.has_reference else f"a mean {first.objective_name} of"


def _excess(contest: Contest, side: Side) -> float:
    if contest.first.has_reference:
        return float(mado(side.values, contest.optima))
    return float(side.values.mean())


def _score(contest: Contest, side: Side) -> str:
    return figure(_excess(contest, side))


def _margin(contest: Contest, winner: Side, loser: Side) -> str:
    less, more = _excess(contest, winner), _excess(contest, loser)
    if math.isinf(more):
        return "the value of an unstable rule"
    if not less and contest.first.has_reference:
        return "and is optimal on all" if contest.proved else "and has the best value known on all"
    if less < 0:  # a user's costs may be, and then a share would say nothing
        return f"or {figure(more - less)} less"
    percent = 100 * (1 - less / more)
    digits = 0 if 10 <= percent <= 99 or not less else 1 if 1 <= percent <= 99.9 else 3
    return f"or {percent:.{digits}f}% less"


def _significance(test: Comparison, p: float) -> str:
    shown = "p<0.001" if p < 0.001 else f"p={p:.2g}"
    if p >= ALPHA:
        return f"which may be chance ({shown})"
    if not test.winner:
        return "so its lead in the mean rests on a few instances"
    return f"which is significant ({shown})"
