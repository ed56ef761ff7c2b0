"""Study 1, Tables 5 to 19: GP as a solver for one instance, beside rules and local searches."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from more_itertools import map_reduce

from sweep.report.blocks import Block, Chart, ReportColumn, ReportTable, Row, Text, Value
from sweep.report.charts import COLOURS, chart, fit_scale
from sweep.report.paper.findings import PaperFindings
from sweep.report.paper.heuristic_verdicts import BEST_RULE, MNBR, agreement, conclusions
from sweep.report.paper.published import published
from sweep.report.paper.scores import RULES, Scores, first_cells
from sweep.report.paper.tables import ComparedPair, numbered, pair_table
from sweep.results.cells import CellResult

_MEASURES = {
    "optimal_count": "optimal_of_80",
    "mado": "mado",
    "mrdo": "mrdo_pct",
    "max_rdo": "max_rdo_pct",
}
_FAMILIES = {"tables_5_to_8": [*RULES, "GPC"], "tables_10_to_13": [MNBR, "NBR", "SA", "GLS", "GSA"]}
_COUNTS = {
    9: ("GPC", BEST_RULE, "table_9_GPC_vs_best_single_rule"),
    14: ("GLS", MNBR, "table_14_GLS_vs_MNBR"),
    16: ("SA", MNBR, "table_16_SA_vs_MNBR"),
    17: ("GSA", MNBR, "table_17_GSA_vs_MNBR"),
    19: ("GSA", "SA", "table_19_GSA_vs_SA"),
}
_COUNT_NOTES = {
    9: "B is the best of EDD, SPT and MON on each instance. Misprint: the published row for "
    "n = 25 sums to 81.",
    17: "Misprint: the published better and worse for n = 50 look swapped.",
}


def heuristics(results: Sequence[CellResult]) -> PaperFindings:
    """Make study 1's tables and verdicts."""
    sizes = _scores(results)
    return PaperFindings(
        list(_blocks(sizes)) if sizes else [], conclusions(sizes), agreement(sizes)
    )


def _scores(results: Sequence[CellResult]) -> dict[int, Scores]:
    def slot(result: CellResult) -> tuple[int, str] | None:
        n, method = result.splits["test"].size, result.cell.method.name
        return (n, MNBR if method == "mnbr" else method.upper()) if n else None

    cells = first_cells(results, ["heuristics"], slot)
    sizes = {}
    for n, slots in sorted(map_reduce(cells, lambda slot: slot[0]).items()):
        values = {name: cells[n, name].reported_values("test") for _, name in slots}
        if all(rule in values for rule in RULES):
            values[BEST_RULE] = np.minimum.reduce([values[rule] for rule in RULES])
        sizes[n] = Scores(cells[slots[0]].splits["test"].optima, values)
    return sizes


def _blocks(sizes: Mapping[int, Scores]) -> Iterator[Block]:
    yield Text(
        "GPC evolves a sequence of rules for each instance. GLS follows it with pairwise "
        "interchange, and GSA follows five generations of it with simulated annealing (SA). "
        "The steps of the paper's M-NBR were not available: its published figures stand beside "
        "our reconstruction, and plain NBR is added."
    )
    yield _chart(sizes)
    for n, scores in sizes.items():
        yield _measures(n, scores, 5, "tables_5_to_8", "GPC and the rules")
    yield _counts(sizes, 9)
    for n, scores in sizes.items():
        yield _measures(n, scores, 10, "tables_10_to_13", "The local searches")
    yield _counts(sizes, 14)
    pairs = {(a, MNBR): ("table_15_t_tests", f"MNBR_vs_{a}") for a in ("SA", "GSA")}
    yield _t_tests(sizes, 15, pairs)
    yield _counts(sizes, 16)
    yield _counts(sizes, 17)
    yield _t_tests(sizes, 18, {("GSA", "SA"): ("table_18_t_test_SA_vs_GSA",)})
    yield _counts(sizes, 19)


def _chart(sizes: Mapping[int, Scores]) -> Chart:
    colours = iter(COLOURS)

    def draw(source: str, axes: Axes) -> None:
        for method, colour in zip(_FAMILIES[source], colours, strict=False):
            ours = {n: scores.mado(method) for n, scores in sizes.items() if scores.has(method)}
            theirs = [_published(source, n, method).get("mado", np.nan) for n in ours]
            axes.plot(list(ours), list(ours.values()), "o-", c=colour, label=method)
            axes.plot(list(ours), theirs, "o:", c=colour, markerfacecolor="white")
        axes.set(title="MADO", xlabel="n", xticks=list(sizes))
        fit_scale(axes)

    caption = "Our MADO (solid) and the published one (dotted)."
    return chart(caption, [partial(draw, source) for source in _FAMILIES], height=3.4)


def _measures(n: int, scores: Scores, first: int, source: str, title: str) -> ReportTable:
    rows: list[Row] = []
    for method in filter(scores.has, _FAMILIES[source]):
        ours, theirs = scores.measures(method), _published(source, n, method)
        figures = (Value(getattr(ours, k), published=theirs.get(v)) for k, v in _MEASURES.items())
        rows.append([method, *figures, ours.zero_optima, ours.zero_optima_missed])
    columns = [ReportColumn(heading, ",.2f") for heading in ("MADO", "MRDO %", "max RDO %")]
    return ReportTable(
        *numbered(n, first, 1, title),
        ["method", f"optimal of {len(scores.optima)}", *columns, "zero optima", "missed"],
        rows,
    )


def _published(source: str, n: int, method: str) -> Mapping[str, float]:
    return published(source, n, "M-NBR" if method == MNBR else method) or {}


def _counts(sizes: Mapping[int, Scores], number: int) -> ReportTable:
    a, b, source = _COUNTS[number]
    compared = [
        ComparedPair([n], scores.compare(a, b), published(source, n))
        for n, scores in sizes.items()
        if scores.has(a, b)
    ]
    title = f"Table {number}. A = {a} against B = {b}"
    return pair_table(f"table_{number}", title, ["n"], compared, _COUNT_NOTES.get(number, ""))


def _t_tests(
    sizes: Mapping[int, Scores], number: int, pairs: Mapping[tuple[str, str], Sequence[str]]
) -> ReportTable:
    compared = [
        ComparedPair([n, a, b], scores.compare(a, b), _signed(published(source, n, *keys), n, a, b))
        for n, scores in sizes.items()
        for (a, b), (source, *keys) in pairs.items()
        if scores.has(a, b)
    ]
    note = (
        "The paper prints t without its sign, and p for whichever method had the lower mean. "
        "Here both are turned to A against B, by the paper's own MADOs."
    )
    title = f"Table {number}. Paired t-tests"
    return pair_table(f"table_{number}", title, ["n", "A", "B"], compared, note)


def _signed(test: Mapping[str, float] | None, n: int, a: str, b: str) -> dict[str, float] | None:
    if test is None:
        return None
    first, second = (_published("tables_10_to_13", n, method)["mado"] for method in (a, b))
    return {"t": -test["t"], "p": test["p"]} if first < second else {**test, "p": 1 - test["p"]}
