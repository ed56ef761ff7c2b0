"""The kinds of table that recur in the paper."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from solvers.single.problem_sets import SIZES
from sweep.report.blocks import Plain, ReportColumn, ReportTable, Row, Value, show
from sweep.report.paper.scores import Scores, ratio
from sweep.report.topics.comparisons import T_COLUMNS, TEST_COLUMNS, TEST_NOTE, further_tests
from sweep.results.statistics import Comparison


class ComparedPair(NamedTuple):
    """A comparison, with the entries that name it and the published figures if there are any."""

    names: Sequence[Plain]
    test: Comparison
    published: Mapping[str, Any] | None = None


def numbered(n: int, first: int, step: int, title: str) -> tuple[str, str]:
    """Return the name and title of a table in a series that the paper has for each size."""
    if n not in SIZES:
        return f"table_{first}_n{n}", f"As Table {first}. {title} at n = {n}"
    number = first + step * SIZES.index(n)
    return f"table_{number}", f"Table {number}. {title} at n = {n}"


def pair_table(
    name: str, title: str, headings: Sequence[str], compared: Sequence[ComparedPair], note: str = ""
) -> ReportTable:
    """Tabulate pairs of methods, with our tests beside the published ones."""
    rows: list[Row] = []
    for (names, test, printed), more in zip(
        compared, further_tests([pair.test for pair in compared]), strict=True
    ):
        ours = {"better": test.better, "worse": test.worse, "equal": test.equal}
        ours_t = {"t": test.t, "p": test.t_p}
        figures = (Value(v, published=(printed or {}).get(k)) for k, v in (ours | ours_t).items())
        rows.append([*names, *figures, *more])
    columns: list[str | ReportColumn] = [*headings, "better", "worse", "equal", *T_COLUMNS]
    note = f"{note} {TEST_NOTE}".strip()
    return ReportTable(name, title, [*columns, *TEST_COLUMNS], rows, note)


def cross_rows(
    setups: Mapping[str, Scores], columns: Mapping[str, str], printed: Mapping[str, Any] | None
) -> list[Row]:
    """Make the rows of total tardiness by set-up.

    `columns` maps each of our names to the published one.
    """
    everything = Scores.joined(setups.values())
    rows: list[Row] = []
    for setup, scores in {**setups, "TOTAL": everything}.items():
        theirs = (printed or {}).get(setup, {})
        totals = {name: scores.total(name) for name in columns}
        least = min(totals.values())
        entries = (
            Value(total, "best" if total == least else "", theirs.get(columns[name]))
            for name, total in totals.items()
        )
        rows.append([setup, *entries])
    shares: Row = [
        Value(
            _share(totals[name], everything.total("MON")),
            published=_share(theirs[column], theirs["MON"]) if column in theirs else None,
        )
        for name, column in columns.items()
    ]
    return [*rows, ["% of MON", *shares]]


def standing_table(
    name: str,
    title: str,
    scores: Scores,
    printed: Mapping[str, Mapping[str, float] | None],
    note: str = "",
) -> ReportTable:
    """Tabulate the total, the MADO and the number of optima of each method in `printed`.

    The name "optimum" gets the total of the optima.
    """
    rows: list[Row] = []
    for method, figures in printed.items():
        ours: dict[str, float | None] = dict.fromkeys(["total", "mado", "optimal", "share"])
        theirs = dict(figures or {})
        if method == "optimum":
            ours["total"] = float(scores.optima.sum())
        else:
            measures = scores.measures(method)
            ours |= {"total": scores.total(method), "mado": measures.mado}
            ours["optimal"] = measures.optimal_count
            ours["share"] = ratio(measures.mado, scores.mado("MON"))
        if "mado" in theirs:
            theirs["share"] = theirs["mado"] / (printed["MON"] or {})["mado"]
        rows.append([method, *(Value(v, published=theirs.get(key)) for key, v in ours.items())])
    columns: list[str | ReportColumn] = [
        "total tardiness",
        ReportColumn("MADO", ",.1f"),
        f"optimal of {len(scores.optima)}",
    ]
    return ReportTable(
        name, title, ["method", *columns, ReportColumn("MADO ÷ MON's", ".2f")], rows, note
    )


def _share(total: float, of: float) -> str:
    return show(100 * ratio(total, of), ".1f")
