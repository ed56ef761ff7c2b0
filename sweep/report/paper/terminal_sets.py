"""Table 2A: GPC with each set of terminals, on the eight jobs of Table 1."""

from collections.abc import Mapping, Sequence

from solvers.core.arrays import Floats
from solvers.single.problem_sets import TABLE_1
from sweep.report.blocks import ReportTable, Row, Value, show
from sweep.report.paper.findings import ClaimCheck, ClaimVerdict, PaperFindings
from sweep.report.paper.published import published
from sweep.report.paper.scores import first_cells
from sweep.results.cells import CellResult

Rules = frozenset[str]


def terminal_sets(results: Sequence[CellResult]) -> PaperFindings:
    """Make Table 2A and its verdicts."""
    cells = first_cells(results, ["single_rules", "terminal_sets"], _rules_of)
    names = {frozenset(name.split("-")): name for name in published("table_2A")}
    runs = {name: cells[r].splits["test"].values[:, 0] for r, name in names.items() if r in cells}
    sets = {name: values for name, values in runs.items() if "-" in name}
    blocks = []
    if runs:
        optimum = next(iter(cells.values())).splits["test"].optima[0]
        blocks = [_jobs(optimum), _table(runs)]
    combined = [
        values.min() <= min(runs[rule][0] for rule in name.split("-"))
        for name, values in sets.items()
        if all(rule in runs for rule in name.split("-"))
    ]
    reached = [values.min() == published("table_2A", name, "best") for name, values in sets.items()]
    return PaperFindings(
        blocks,
        [
            ClaimVerdict(
                "A set of rules does at least as well as its best member.", _tally(combined)
            )
        ],
        [ClaimVerdict("Each terminal set reaches its best value in Table 2A.", _tally(reached))],
    )


def _rules_of(result: CellResult) -> Rules | None:
    method = result.cell.method
    if result.cell.config["problem"]["name"] != "table1":
        return None
    if method.evolves:
        return frozenset(method.settings["gp"]["terminals"] or ())
    return frozenset([method.name.upper()])


def _tally(held: Sequence[bool]) -> list[ClaimCheck]:
    return [(all(held), f"{sum(held)} of {len(held)} sets")] if held else []


def _jobs(optimum: float) -> ReportTable:
    columns = ["job", *map(str, range(1, TABLE_1.n + 1))]
    rows = [["processing time", *TABLE_1.p.tolist()], ["due date", *TABLE_1.d.tolist()]]
    note = f"The optimum is {show(optimum)} (published: {published('table_1', 'optimum')})."
    return ReportTable("table_1", "Table 1. The eight jobs", columns, rows, note)


def _table(runs: Mapping[str, Floats]) -> ReportTable:
    rows: list[Row] = []
    for name, values in runs.items():
        theirs, best = published("table_2A", name), float(values.min())
        found = int((values == theirs["best"]).sum())
        same = Value("yes", "good") if best == theirs["best"] else Value("no", "bad")
        times = Value(found, published=theirs.get("found_in_20_runs"))
        counts: Row = [times, len(values)] if "-" in name else [None, None]
        rows.append([name, Value(best, published=theirs["best"]), same, *counts])
    columns = ["terminals", "best value", "same", "runs that reach it", "runs"]
    note = "These are the paper's own jobs, so the best values can match exactly. It made 20 runs."
    return ReportTable("table_2A", "Table 2A. GPC with each set of terminals", columns, rows, note)
