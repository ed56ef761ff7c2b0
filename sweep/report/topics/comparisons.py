"""Paired comparisons between cells that met the same instances, and with the hand-made rules."""

import itertools
from collections.abc import Iterator, Sequence

from sweep.report.blocks import ReportColumn, ReportTable, Row, Value
from sweep.report.part import MOST_ROWS, Part
from sweep.results.cells import by_test_set
from sweep.results.rankings import MOST_FOR_ALL_PAIRS, Ranking
from sweep.results.statistics import ALPHA, Comparison, compare, holm

TEST_COLUMNS: Sequence[str | ReportColumn] = (
    "mean A − B",
    "95% from",
    "to",
    ReportColumn("Wilcoxon p", ".2g"),
    ReportColumn("Holm p", ".2g"),
    "lower",
)
T_COLUMNS = (ReportColumn("t", ".2f"), ReportColumn("t-test p", ".2g"))
TEST_NOTE = (
    "The t-test is one-sided, for A lower than B. Wilcoxon's test is two-sided, and Holm's "
    "correction covers all rows of this table. The last column names the side with lower "
    "values where the corrected p is below 0.05."
)


def comparisons(part: Part) -> Iterator[ReportTable]:
    """Tabulate the paired tests between cells, and against the hand-made rules."""
    sets = (cells for cells in by_test_set(part.measures) if len(cells[0].cell.splits.test) > 1)
    rankings = (Ranking({part.label(result): [result] for result in cells}) for cells in sets)
    every_pair = (pair for ranking in rankings for pair in ranking.pairs())
    pairs = list(itertools.islice(every_pair, MOST_ROWS))
    if not pairs:
        return
    tests = [compare(a.values, b.values) for a, b in pairs]
    rows = [
        [a.name, b.name, test.better, test.worse, test.equal, test.t, test.t_p, *more]
        for (a, b), test, more in zip(pairs, tests, further_tests(tests), strict=True)
    ]
    columns: list[str | ReportColumn] = ["A", "B", "better", "worse", "equal", *T_COLUMNS]
    note = (
        "Each test instance is one pair of values. A trained cell stands with its selected rule, "
        "so this compares rules; the section on learners compares settings. "
        f"Where more than {MOST_FOR_ALL_PAIRS} cells share instances, only the best is compared "
        f"with the others; it was picked on these instances, which flatters it. {TEST_NOTE}"
    )
    if next(every_pair, None):
        note += f" Only the first {MOST_ROWS} comparisons were made."
    yield part.table("comparisons", "A against B", [*columns, *TEST_COLUMNS], rows, note)


def further_tests(family: Sequence[Comparison]) -> list[Row]:
    """Make the entries under TEST_COLUMNS for each comparison of a family."""
    rows: list[Row] = []
    for test, corrected in zip(family, holm([test.wilcoxon_p for test in family]), strict=True):
        winner = test.winner if corrected < ALPHA else 0
        lower = {-1: Value("A", "good"), 1: Value("B", "bad"), 0: Value("unclear", "muted")}[winner]
        rows.append([test.mean_difference, test.low, test.high, test.wilcoxon_p, corrected, lower])
    return rows
