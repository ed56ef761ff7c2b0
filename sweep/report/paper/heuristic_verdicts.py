"""Study 1's conclusions, and how close its figures come to the published ones."""

import itertools
from collections.abc import Mapping, Sequence

from sweep.report.blocks import show
from sweep.report.paper.findings import ClaimCheck, ClaimVerdict, at_each_size, is_less, is_lower
from sweep.report.paper.published import published
from sweep.report.paper.scores import Scores

MNBR = "M-NBR (our reconstruction)"
BEST_RULE = "the best rule"
_LARGE = (50, 100)
# The sizes, and the least and the most that our MADO may be as a multiple of the published one.
_TOLERANCES = {
    "EDD": (_LARGE, 0.8, 1.2),
    "SPT": (_LARGE, 0.8, 1.2),
    "MON": (_LARGE, 0.8, 1.2),
    "GPC": (_LARGE, 0.7, 1.3),
    "GLS": (_LARGE, 0.5, 2),
    "SA": ((100,), 0.5, 2),
    "GSA": ((100,), 0.5, 2),
}

Sizes = Mapping[int, Scores]


def conclusions(sizes: Sizes) -> list[ClaimVerdict]:
    """Judge each of the study's conclusions on our results."""

    def lower(claim: str, a: str, b: str, only: Sequence[int] = ()) -> ClaimVerdict:
        return at_each_size(
            claim, _having(sizes, [a, b], only), lambda s: is_lower(s.compare(a, b))
        )

    def wins(claim: str, a: str, b: str) -> ClaimVerdict:
        return at_each_size(claim, _having(sizes, [a, b]), lambda s: _wins(s, a, b))

    return [
        wins("GPC beats the best single rule more often than it loses to it.", "GPC", BEST_RULE),
        ClaimVerdict(
            "GPC falls further from the optimum as n grows.", _grows(_having(sizes, ["GPC"]))
        ),
        lower("Local search improves GPC significantly (GLS).", "GLS", "GPC"),
        wins(f"{MNBR} beats GLS more often than it loses to it.", MNBR, "GLS"),
        lower(f"SA is significantly better than {MNBR} at large n.", "SA", MNBR, _LARGE),
        lower(f"GSA is significantly better than {MNBR} at large n.", "GSA", MNBR, _LARGE),
        _less(sizes, "GSA", "SA", _LARGE),
    ]


def agreement(sizes: Sizes) -> list[ClaimVerdict]:
    """Judge how near our figures are to the published ones."""
    return [
        *(_within(sizes, method, *tolerance) for method, tolerance in _TOLERANCES.items()),
        _less(sizes, "SA", "NBR", _LARGE),
        _less(sizes, "GSA", "NBR", _LARGE),
        _less(sizes, MNBR, "NBR"),
    ]


def _having(sizes: Sizes, methods: Sequence[str], only: Sequence[int] = ()) -> Sizes:
    return {n: each for n, each in sizes.items() if each.has(*methods) and n in (only or sizes)}


def _wins(scores: Scores, a: str, b: str) -> ClaimCheck:
    test = scores.compare(a, b)
    return test.better > test.worse, f"{test.better} to {test.worse}"


def _grows(sizes: Sizes) -> list[ClaimCheck]:
    mrdos = [scores.measures("GPC").mrdo for scores in sizes.values()]
    holds = all(a < b for a, b in itertools.pairwise(mrdos))
    return [(holds, f"MRDO {', '.join(map(show, mrdos))}%")] if len(mrdos) > 1 else []


def _less(sizes: Sizes, a: str, b: str, only: Sequence[int] = ()) -> ClaimVerdict:
    claim = f"{a} has a lower MADO than {b}{' at large n' if only else ''}."
    return at_each_size(
        claim, _having(sizes, [a, b], only), lambda s: is_less(s.mado(a), s.mado(b))
    )


def _within(
    sizes: Sizes, method: str, only: Sequence[int], low: float, high: float
) -> ClaimVerdict:
    ratios = {}
    for n, scores in _having(sizes, [method], only).items():
        theirs = published("tables_5_to_8", n) | published("tables_10_to_13", n)
        ratios[n] = scores.mado(method) / theirs[method]["mado"]
    claim = f"{method}'s MADO is {low:g} to {high:g} times the published one."
    return at_each_size(claim, ratios, lambda ratio: (low <= ratio <= high, f"{ratio:.2f}"))
