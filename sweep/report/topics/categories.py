"""Every method and hand-made rule in each family of instances, or each scenario of a shop."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from solvers.core.arrays import Floats
from solvers.core.errors import counted
from sweep.report.blocks import ReportColumn, ReportTable, Row, Value, show
from sweep.report.part import Part
from sweep.results.cells import CellResult
from sweep.results.measures import measure
from sweep.results.rankings import Competitor, Ranking, category, rankings
from sweep.results.statistics import ALPHA, compare, holm

_MOST_CELLS = 8
_MOST_SCENARIOS_A_TABLE = 4


def categories(part: Part) -> Iterator[ReportTable]:
    """Tabulate each ranking by its families of instances."""
    found = rankings(part.results)
    for number, (name, ranking) in enumerate(found.items(), 1):
        suffix, about = ("", "") if len(found) == 1 else (f"_{number}", f" ({name})")
        if not ranking.first.has_reference:
            scenarios = list(ranking.categories)
            for page in range(math.ceil(len(scenarios) / _MOST_SCENARIOS_A_TABLE)):
                shown = scenarios[page * _MOST_SCENARIOS_A_TABLE :][:_MOST_SCENARIOS_A_TABLE]
                more = f"_continued_{page}" if page else ""
                yield _means(part, ranking, shown, f"means{suffix}{more}", about)
        elif len(ranking.categories) > 1:
            yield _gaps(part, ranking, f"families{suffix}", about)


def _shown(ranking: Ranking) -> tuple[list[Competitor], str]:
    """Return the best cells and all the hand-made rules, and a note if that leaves any out."""
    cells = [competitor for competitor in ranking.ranked if not competitor.is_baseline]
    note = ""
    if len(cells) > _MOST_CELLS:
        note = f" The best {_MOST_CELLS} of {len(cells):,} cells are shown."
    return [
        *(competitor for competitor in ranking.competitors if competitor.is_baseline),
        *cells[:_MOST_CELLS][::-1],
    ], note


def _gaps(part: Part, ranking: Ranking, name: str, about: str) -> ReportTable:
    competitors, note = _shown(ranking)
    held_out = _held_out(ranking)
    rows: list[Row] = []
    for family, columns in ranking.categories.items():
        gaps = [measure(s.values[columns], ranking.optima[columns]).total_gap for s in competitors]
        is_held_out = category(ranking.instances[columns[0]]) in held_out
        training = []
        if held_out:
            training.append("held out" if is_held_out else "seen")
        marked = (Value(gap, "best" if gap == min(gaps) < max(gaps) else "") for gap in gaps)
        rows.append([family, *training, len(columns), *marked])
    headings = ["family", "in training", "instances"] if held_out else ["family", "instances"]
    note = "On the test instances. The least gap in each row is bold." + note
    if held_out:
        note += " No instance of a family that is held out was used to train or to select."
    header: list[str | ReportColumn] = [
        *headings,
        *(ReportColumn(competitor.name, ",.2f") for competitor in competitors),
    ]
    return part.table(name, f"Total gap % by family of instance{about}", header, rows, note)


def _held_out(ranking: Ranking) -> set[str]:
    """Find the families that no trained cell met before its test on them."""
    tested: set[str] = set()
    seen: set[str] = set()
    for result in (each for cells in ranking.grid.values() for each in cells if each.cell.trains):
        splits = result.cell.splits
        families = set(map(category, splits.test))
        tested |= families
        seen |= families & set(map(category, [*splits.train, *splits.validation]))
    return tested - seen


def _means(
    part: Part, ranking: Ranking, scenarios: Sequence[str], name: str, about: str
) -> ReportTable:
    competitors, note = _shown(ranking)
    rules = [competitor for competitor in competitors if competitor.is_baseline]
    cells = [competitor for competitor in competitors if not competitor.is_baseline]
    spans = [ranking.categories[scenario] for scenario in scenarios]
    least = [min(competitor.values[span].mean() for competitor in competitors) for span in spans]
    rows: list[Row] = []
    for competitor in competitors:
        entries = zip(spans, least, strict=True)
        rows.append(
            [competitor.name, *(_mean(competitor.values[span], best) for span, best in entries)]
        )
        if (runs := _every_run(ranking, competitor.cells)) is not None:
            spreads = (_mean(runs[:, span].mean(axis=1), None) for span in spans)
            rows.append([f"{competitor.name}, mean of {len(runs)} runs", *spreads])
    if rules:
        rivals = [_best_of(rules, span) for span in spans]
        rows += _changes(cells, rivals, spans)
    held_out = _held_out(ranking)
    headings = [
        scenario + (" (held out)" if category(ranking.instances[span[0]]) in held_out else "")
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
    title = f"Mean {ranking.first.objective_name}{about}"
    return part.table(name, title, ["rule", *headings], rows, note)


def _best_of(rules: Sequence[Competitor], span: list[int]) -> Floats:
    return min((rule.values[span] for rule in rules), key=np.mean)


def _changes(
    cells: Sequence[Competitor], rivals: Sequence[Floats], spans: Sequence[list[int]]
) -> list[Row]:
    pairs = [(s.values[span], r) for s in cells for span, r in zip(spans, rivals, strict=True)]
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
        [
            f"{competitor.name}, % against the best hand-made",
            *entries[k * len(spans) :][: len(spans)],
        ]
        for k, competitor in enumerate(cells)
    ]


def _every_run(ranking: Ranking, cells: Sequence[CellResult]) -> Floats | None:
    """Return the values of all runs of a trained method, if there are several and all finished."""
    runs = [result.splits["test"].values for result in cells if result.cell.trains]
    if not runs or len({len(each) for each in runs}) > 1 or len(runs[0]) < 2:
        return None
    joined = ranking.joined(runs)
    return None if np.isnan(joined).any() else joined


def _mean(values: Floats, least: float | None) -> Value:
    mean = float(values.mean())
    has_error = len(values) > 1 and math.isfinite(mean)
    error = float(values.std(ddof=1)) / math.sqrt(len(values)) if has_error else None
    return Value(mean, "best" if mean == least else "", error=error)
