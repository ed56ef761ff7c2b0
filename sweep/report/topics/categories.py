"""Every method and hand-made rule in each family of instances, or each scenario of a shop."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from solvers.core.arrays import Floats
from solvers.core.wording import counted
from sweep.report.blocks import ReportColumn, ReportTable, Row, Value, show
from sweep.report.part import Part
from sweep.results.cells import CellResult
from sweep.results.contests import Contest, Side, category, contests
from sweep.results.measures import measure
from sweep.results.statistics import ALPHA, compare, holm

_MOST_CELLS = 8
_MOST_SCENARIOS_A_TABLE = 4


def categories(part: Part) -> Iterator[ReportTable]:
    """Tabulate each contest by its families of instances."""
    found = contests(part.results)
    for number, (name, contest) in enumerate(found.items(), 1):
        suffix, about = ("", "") if len(found) == 1 else (f"_{number}", f" ({name})")
        if not contest.first.has_reference:
            scenarios = list(contest.categories)
            for page in range(math.ceil(len(scenarios) / _MOST_SCENARIOS_A_TABLE)):
                shown = scenarios[page * _MOST_SCENARIOS_A_TABLE :][:_MOST_SCENARIOS_A_TABLE]
                more = f"_continued_{page}" if page else ""
                yield _means(part, contest, shown, f"means{suffix}{more}", about)
        elif len(contest.categories) > 1:
            yield _gaps(part, contest, f"families{suffix}", about)


def _shown(contest: Contest) -> tuple[list[Side], str]:
    """The best cells and all the hand-made rules, and a note if that leaves any out."""
    own = [side for side in contest.ranked if not side.is_baseline]
    note = (
        f" The best {_MOST_CELLS} of {len(own):,} cells are shown."
        if len(own) > _MOST_CELLS
        else ""
    )
    return [*(side for side in contest.sides if side.is_baseline), *own[:_MOST_CELLS][::-1]], note


def _gaps(part: Part, contest: Contest, name: str, about: str) -> ReportTable:
    sides, note = _shown(contest)
    held_out = _held_out(contest)
    rows: list[Row] = []
    for family, columns in contest.categories.items():
        gaps = [measure(s.values[columns], contest.optima[columns]).total_gap for s in sides]
        is_held_out = category(contest.instances[columns[0]]) in held_out
        training = ["held out" if is_held_out else "seen"] if held_out else []
        marked = (Value(gap, "best" if gap == min(gaps) < max(gaps) else "") for gap in gaps)
        rows.append([family, *training, len(columns), *marked])
    headings = ["family", *(["in training"] if held_out else []), "instances"]
    note = "On the test instances. The least gap in each row is bold." + note
    note += (
        " No instance of a family that is held out was used to train or to select."
        if held_out
        else ""
    )
    columns_: list[str | ReportColumn] = [
        *headings,
        *(ReportColumn(side.name, ",.2f") for side in sides),
    ]
    return part.table(name, f"Total gap % by family of instance{about}", columns_, rows, note)


def _held_out(contest: Contest) -> set[str]:
    """The families that no trained cell met before its test on them."""
    tested: set[str] = set()
    seen: set[str] = set()
    for result in (each for cells in contest.grid.values() for each in cells if each.cell.trains):
        splits = result.cell.splits
        own = set(map(category, splits.test))
        tested |= own
        seen |= own & set(map(category, [*splits.train, *splits.validation]))
    return tested - seen


def _means(
    part: Part, contest: Contest, scenarios: Sequence[str], name: str, about: str
) -> ReportTable:
    sides, note = _shown(contest)
    rules = [side for side in sides if side.is_baseline]
    own = [side for side in sides if not side.is_baseline]
    spans = [contest.categories[scenario] for scenario in scenarios]
    least = [min(side.values[span].mean() for side in sides) for span in spans]
    rows: list[Row] = []
    for side in sides:
        entries = zip(spans, least, strict=True)
        rows.append([side.name, *(_mean(side.values[span], best) for span, best in entries)])
        if (runs := _every_run(contest, side.cells)) is not None:
            spreads = (_mean(runs[:, span].mean(axis=1), None) for span in spans)
            rows.append([f"{side.name}, mean of {len(runs)} runs", *spreads])
    if rules:
        rivals = [_best_of(rules, span) for span in spans]
        rows += _changes(own, rivals, spans)
    held_out = _held_out(contest)
    headings = [
        scenario + (" (held out)" if category(contest.instances[span[0]]) in held_out else "")
        for scenario, span in zip(scenarios, spans, strict=True)
    ]
    counts = sorted({len(span) for span in spans})
    note = (
        f"Mean ± standard error over {counted(counts[0], 'test instance')}"
        f"{' or more' if len(counts) > 1 else ''} a column, the same for all rules; "
        "the least is bold. "
        "A trained method stands with the run that was selected, and a row for all its runs has "
        "the error across them. A change marked * is significant in Wilcoxon's paired test, with "
        f"Holm's correction at {ALPHA}. An unstable rule has ∞.{note}"
    )
    title = f"Mean {contest.first.objective_name}{about}"
    return part.table(name, title, ["rule", *headings], rows, note)


def _best_of(rules: Sequence[Side], span: list[int]) -> Floats:
    return min((rule.values[span] for rule in rules), key=np.mean)


def _changes(
    own: Sequence[Side], rivals: Sequence[Floats], spans: Sequence[list[int]]
) -> list[Row]:
    pairs = [(s.values[span], r) for s in own for span, r in zip(spans, rivals, strict=True)]
    tests = [compare(*pair) for pair in pairs]
    entries = []
    for (ours, theirs), test, p in zip(
        pairs, tests, holm([t.wilcoxon_p for t in tests]), strict=True
    ):
        is_sound = 0 < theirs.mean() < math.inf
        change = 100 * (ours.mean() / theirs.mean() - 1) if is_sound else math.nan
        mark = "*" if p < ALPHA and test.winner else ""
        entries.append(Value(float(change), text=f"{show(change, '+.1f')}{mark}"))
    return [
        [f"{side.name}, % against the best hand-made", *entries[k * len(spans) :][: len(spans)]]
        for k, side in enumerate(own)
    ]


def _every_run(contest: Contest, cells: Sequence[CellResult]) -> Floats | None:
    """Of a trained method whose runs have all finished."""
    runs = [result.splits["test"].values for result in cells if result.cell.trains]
    if not runs or len({len(each) for each in runs}) > 1 or len(runs[0]) < 2:
        return None
    joined = contest.joined(runs)
    return None if np.isnan(joined).any() else joined


def _mean(values: Floats, least: float | None) -> Value:
    mean = float(values.mean())
    has_error = len(values) > 1 and math.isfinite(mean)
    error = float(values.std(ddof=1)) / math.sqrt(len(values)) if has_error else None
    return Value(mean, "best" if mean == least else "", error=error)
