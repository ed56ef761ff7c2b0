"""Learners over their runs: the tables and the chart that a paper needs."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from solvers.core.arrays import Floats
from solvers.core.errors import counted
from sweep.report.blocks import Block, ReportColumn, ReportTable, Row, Value
from sweep.report.charts import COLOURS, chart, label
from sweep.results.findings import shown_p
from sweep.results.learners import BETTER, LEVEL, WORSE, LearnerComparison
from sweep.results.statistics import (
    ALPHA,
    critical_difference,
    deviation,
    runs_needed,
    runs_needed_against_fixed,
)

_MOST_COMPARISONS = 6


def learners(comparisons: Sequence[LearnerComparison]) -> Iterator[Block]:
    """Yield the tables and the chart of each comparison of learners."""
    for number, comparison in enumerate(comparisons[:_MOST_COMPARISONS], 1):
        suffix = f"_{number}" if number > 1 else ""
        yield _means(comparison, f"learners{suffix}", len(comparisons))
        if comparison.has_friedman_test:
            yield from _ranks(comparison, f"learner_ranks{suffix}")
        yield _tests(comparison, f"learner_tests{suffix}")
        yield _costs(comparison, f"learner_costs{suffix}")


def over_runs(values: Floats | Sequence[float], is_best: bool = False) -> Value:
    """Make a table entry with the mean and the standard deviation of these values."""
    if not len(values):
        return Value(None)
    spread = deviation(np.asarray(values, float))
    known = None if math.isnan(spread) else spread
    return Value(float(np.mean(values)), "best" if is_best else "", deviation=known)


def _means(comparison: LearnerComparison, name: str, comparisons: int) -> ReportTable:
    columns, rows = comparison.columns, list[Row]()
    for (scenario, samples), means in zip(
        comparison.samples.items(), comparison.means, strict=True
    ):
        marks = {column: test.mark for column, test in comparison.tests[scenario].items()}
        row: Row = [scenario]
        for column, mean in zip(columns, means, strict=True):
            entry = over_runs(samples[column], mean == means.min() < means.max())
            row.append(replace(entry, mark=marks.get(column)))
        rows.append(row)
    counts = map(comparison.wins_draws_losses, columns)
    rows.append(
        [
            "wins/draws/losses",
            *("/".join(map(str, count)) if any(count) else None for count in counts),
        ]
    )
    rows.append(["mean rank", *comparison.mean_ranks.values()])
    objectives = {each.first.objective_name for each in comparison.scenarios.values()}
    title = f"Mean {objectives.pop() if len(objectives) == 1 else 'value'} over the runs"
    headings: list[str | ReportColumn] = [
        "scenario",
        *(ReportColumn(column, ",.2f") for column in columns),
    ]
    return ReportTable(name, title, headings, rows, _note(comparison, comparisons))


def _note(comparison: LearnerComparison, comparisons: int) -> str:
    sentences = [
        "Each run counts with its mean on the test instances. The standard deviation over the "
        f"runs is in parentheses, and the least mean is bold. Against {comparison.baseline}, "
        f"{BETTER} is significantly better, {WORSE} worse and {LEVEL} neither, by the rank-sum "
        f"test with Holm's correction in each scenario, at {ALPHA}. A fixed rule has no runs, so "
        "its test is the signed-rank test."
    ]
    if comparison.has_too_few_runs:
        tests = len(next(iter(comparison.tests.values())))
        sentences.append(
            f"The runs are too few for some tests to show anything. Two learners need at least "
            f"{runs_needed(tests)} each, and one against a fixed rule needs "
            f"{runs_needed_against_fixed(tests)}."
        )
    left_out = {
        "variant": comparison.variants_left_out,
        "scenario": comparison.scenarios_left_out,
        "comparison": comparisons - _MOST_COMPARISONS,
    }
    for noun, count in left_out.items():
        if count > 0:
            sentences.append(f"This leaves out {counted(count, f'later {noun}')} of the sweep.")
    return " ".join(sentences)


def _tests(comparison: LearnerComparison, name: str) -> ReportTable:
    rows: list[Row] = []
    for scenario, tests in comparison.tests.items():
        for column, each in tests.items():
            runs = len(comparison.samples[scenario][column])
            figures = each.test.u, each.test.p, each.holm_p, each.test.a12
            rows.append([scenario, column, runs, *figures, each.mark])
    p_values = ReportColumn("p", ".2g"), ReportColumn("Holm p", ".2g")
    columns: list[str | ReportColumn] = ["scenario", "variant", "runs", "U", *p_values]
    note = (
        "U is Mann and Whitney's statistic, and p is two-sided. A fixed rule has no runs, so there "
        "p is that of the signed-rank test against its value. A12 is the chance that a run of the "
        "variant beats one of the baseline: 0.5 is no effect, and beyond 0.71 it is large."
    )
    title = f"Tests and effect sizes against {comparison.baseline}"
    return ReportTable(name, title, [*columns, ReportColumn("A12", ".2f"), "mark"], rows, note)


def _costs(comparison: LearnerComparison, name: str) -> ReportTable:
    rows: list[Row] = []
    for variant in comparison.seeded:
        cells = comparison.cells_of(variant)
        sizes = [size for each in cells for size in each.sizes]
        seconds = [spent for each in cells for spent in each.processor_seconds]
        runs = sum(each.finished_runs for each in cells)
        evaluations = sum(each.evaluations for each in cells) / runs
        rows.append([variant, runs, over_runs(sizes), over_runs(seconds), evaluations])
    columns: list[str | ReportColumn] = ["variant", "runs", ReportColumn("rule size", ",.1f")]
    columns += ["processor seconds", ReportColumn("evaluations", ",.0f")]
    note = (
        "The mean (standard deviation) of a run, over all scenarios. Size counts nodes. The time "
        "is that of learning, without compiling and testing."
    )
    return ReportTable(name, "Rule size and training time", columns, rows, note)


def _ranks(comparison: LearnerComparison, name: str) -> Iterator[Block]:
    ranks = dict(sorted(comparison.mean_ranks.items(), key=lambda each: each[1]))
    difference = critical_difference(len(ranks), len(comparison.scenarios))
    p, scenarios = comparison.friedman_p, counted(len(comparison.scenarios), "scenario")
    rows: list[Row] = [[column, rank, p, difference] for column, rank in ranks.items()]
    columns: list[str | ReportColumn] = [
        "variant",
        ReportColumn("mean rank", ".2f"),
        ReportColumn("Friedman p", ".2g"),
    ]
    note = "Rank 1 is the least mean in a scenario. The critical difference is Nemenyi's."
    yield ReportTable(
        name, f"Friedman's test over {scenarios}", [*columns, "critical difference"], rows, note
    )
    caption = (
        f"Mean ranks over {scenarios} (Friedman {shown_p(p)}). A bar joins those that are within "
        f"the critical difference of {difference:.2f}, and so cannot be told apart."
    )
    draw = partial(_draw_ranks, ranks, difference)
    yield chart(caption, [draw], height=1.5 + 0.22 * len(ranks), name=name, widest=7.5)


def _draw_ranks(ranks: Mapping[str, float], difference: float, axes: Axes) -> None:
    """Draw Demšar's diagram, with the better half named on the left and the rest on the right."""
    count, values = len(ranks), list(ranks.values())
    ends = [
        max(j for j, other in enumerate(values) if other - rank <= difference) for rank in values
    ]
    bars = [(values[i], values[j]) for i, j in enumerate(ends) if j > i and j not in ends[:i]]
    for row, bar in enumerate(bars, 1):
        axes.plot(bar, [0.5 * row] * 2, color=COLOURS[1], lw=3, solid_capstyle="round", zorder=3)
    top, room = 0.5 * len(bars) + 1, 0.55 * count
    for place, (name, rank) in enumerate(ranks.items()):
        is_left = place < count / 2
        x, y = (0.9, top + place) if is_left else (count + 0.1, top + count - 1 - place)
        axes.plot([rank, rank, x], [0, y, y], color=COLOURS[6], lw=0.8)
        text, gap = f"{label(name, 26)} ({rank:.2f})", -0.05 if is_left else 0.05
        axes.text(x + gap, y, text, ha="right" if is_left else "left", va="center")
    axes.set(xlim=(1 - room, count + room), ylim=(top + count / 2, 0), yticks=[])
    axes.set_xticks(range(1, count + 1))
    axes.xaxis.tick_top()
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set(visible=True, bounds=(1, count))
