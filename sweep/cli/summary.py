"""What `tardy run` prints at its end."""

import math
import shlex
from collections.abc import Iterable, Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Column, Table

from sweep.common.safe_text import printable
from sweep.common.terminal import counted
from sweep.results.cells import CellResult, best_trained, caveats, unproved_count
from sweep.results.measures import Measures, measure
from sweep.results.programs import program_files
from sweep.tracking.location import how_to_browse

_MOST_CELLS = 15
_LONGEST_RULE = 400


def print_summary(results: Sequence[CellResult], folder: Path) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 200
    best = best_trained(results)
    if len(results) > 1 or not best:
        _print_cells(console, results)
    if best:
        _print_best_rule(console, best, folder)
    if unproved := unproved_count(results):
        print(
            f"No optimum was proved for {counted(unproved, 'instance')}: "
            "there the measures use the best value known."
        )
    for caveat in caveats(results):
        print(caveat)
    print("MADO and MRDO: the mean absolute and relative deviation from the optimum.")


def print_where_to_look(folder: Path, tracking_uri: str | None) -> None:
    print(f"\nResults: {printable(str(folder))}")
    if (folder / "report.html").exists():
        print(f"Report:  {printable(str(folder / 'report.html'))}")
    if tracking_uri:
        print(f"Browse:  {printable(how_to_browse(tracking_uri))}")


def _print_cells(console: Console, results: Sequence[CellResult]) -> None:
    rows = [(result.cell.label, result.measures("test")) for result in results[:_MOST_CELLS]]
    print("\nOn the test instances:")
    console.print(_table("cell", rows))
    if len(results) > _MOST_CELLS:
        print(f"summary.csv has the other {counted(len(results) - _MOST_CELLS, 'cell')}.")


def _print_best_rule(console: Console, best: CellResult, folder: Path) -> None:
    cell, test, text = best.cell, best.splits["test"], str(best.program)
    chosen_on = best.selection_split
    print(f"\nBest rule: run {best.selected} of {printable(cell.label)}, chosen on {chosen_on}")
    print(f"  {text[:_LONGEST_RULE]}{' …' if len(text) > _LONGEST_RULE else ''}")
    file = folder / program_files(best)[int(best.selected or 0), None]
    print(f"  tardy solve YOUR_JOBS.csv --rule {printable(shlex.quote(str(file)))}")

    rows = [("best rule", best.measures("test"))]
    rows += [(name.upper(), measure(v, test.optima)) for name, v in test.baselines.items()]
    rows += [("optimum" if test.proved.all() else "best known", measure(test.optima, test.optima))]
    print(f"\nOn {counted(len(test.instances), 'unseen instance')}:")
    console.print(_table("method", rows, float(test.optima.mean())))


def _table(
    subject: str, rows: Iterable[tuple[str, Measures | None]], mean_optimum: float | None = None
) -> Table:
    headings = ["optimal", "MADO", "MRDO %", "total gap %"]
    headings += [] if mean_optimum is None else ["mean tardiness"]
    numbers = (Column(heading, justify="right", no_wrap=True) for heading in headings)
    table = Table(Column(subject, overflow="fold"), *numbers, box=box.SIMPLE_HEAD)
    for name, measures in rows:
        if measures is None:
            table.add_row(printable(name), "failed")
            continue
        figures = [measures.mado, measures.mrdo, measures.total_gap]
        figures += [] if mean_optimum is None else [mean_optimum + measures.mado]
        optimal = f"{round(measures.optimal_count, 1):g}/{measures.instances}"
        shown = ("–" if math.isnan(figure) else f"{figure:,.2f}" for figure in figures)
        table.add_row(printable(name), optimal, *shown)
    return table
