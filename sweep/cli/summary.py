"""What `tardy run` prints at its end."""

import math
import shlex
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Column, Table

from solvers.core.arrays import Floats
from solvers.core.errors import counted
from sweep.common.safe_text import printable
from sweep.report.outcome import Outcome
from sweep.results.cells import (
    CellResult,
    by_test_set,
    caveats,
    marked_if_cut_short,
    unproved_count,
)
from sweep.results.findings import figure
from sweep.results.measures import Measures, measure
from sweep.results.programs import program_files, simplified
from sweep.results.rankings import Ranking, is_baseline
from sweep.tracking.location import how_to_browse

_MOST_CELLS = 15
_MOST_SCENARIOS = 4
_LONGEST_RULE = 400
_WIDEST_TEXT = 100


def print_summary(outcome: Outcome) -> None:
    """Print the finding and the table of cells."""
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 200
    results = outcome.results
    for paragraph in outcome.paragraphs:
        width = min(console.width, _WIDEST_TEXT)
        print(f"\n{textwrap.fill(printable(paragraph), width, break_on_hyphens=False)}")
    if outcome.reproduction:
        rows = [(n, str(v.word.ours), v.claim) for n, v in outcome.reproduction.conclusions]
        console.print(_table(["study", "verdict", "conclusion"], rows, texts=3))
    elif not any(result.has_reference for result in results):
        for name, ranking in outcome.rankings.items():
            _print_means(console, name, ranking)
    else:
        _print_measures(console, results)
    if not outcome.best_cell.program:
        for name, text in outcome.winning_rules.items():
            print(f"The rule of {printable(name)}:\n  {_shortened(printable(text))}\n")
    if outcome.best_rule:
        _print_rule(outcome, *outcome.best_rule)
    if unproved := unproved_count(results):
        print(
            f"No optimum was proved for {counted(unproved, 'instance')}: "
            "there the measures use the best value known."
        )
    for caveat in caveats(results):
        print(caveat)
    if any(result.has_reference for result in results):
        print("MADO and MRDO: the mean absolute and relative deviation from the optimum.")


def print_where_to_look(folder: Path, tracking_uri: str | None) -> None:
    """Print where the results, the report and the tracked runs are."""
    print(f"\nResults: {printable(str(folder))}")
    if (folder / "report.html").exists():
        print(f"Report:  {printable(str(folder / 'report.html'))}")
    if tracking_uri:
        print(f"Browse:  {printable(how_to_browse(tracking_uri))}")


def _print_measures(console: Console, results: Sequence[CellResult]) -> None:
    """Print the cells' measures and, if all met the same instances, the hand-made rules'."""
    shown = results[:_MOST_CELLS]
    is_lone_rule = len(results) == 1 and results[0].program
    rows = []
    for each in shown:
        name = "trained rule" if is_lone_rule else marked_if_cut_short(each.cell.label, [each])
        rows.append(_row(name, each.measures("test"), each.reported_values("test")))
    subject, heading = "cell", "On the test instances:"
    if len(by_test_set(results)) == 1:
        test = results[0].splits["test"]
        taken = {result.cell.method.name for result in shown if is_baseline(result)}
        others = {r.upper(): values for r, values in test.baselines.items() if r not in taken}
        others["optimum" if test.proved.all() else "best known"] = test.optima
        rows += [_row(name, measure(v, test.optima), v) for name, v in others.items()]
        unseen = "unseen" if any(result.cell.trains for result in results) else "test"
        subject, heading = "method", f"On {counted(len(test.instances), f'{unseen} instance')}:"
    objectives = {result.objective_name for result in results}
    value = f"mean {objectives.pop() if len(objectives) == 1 else 'value'}"
    reached = "optimal" if all(r.splits["test"].proved.all() for r in results) else "at best known"
    print(f"\n{heading}")
    console.print(_table([subject, reached, "MADO", "MRDO %", "total gap %", value], rows))
    if len(results) > _MOST_CELLS:
        print(f"summary.csv has the other {counted(len(results) - _MOST_CELLS, 'cell')}.")


def _row(name: str, measures: Measures | None, values: Floats) -> list[str]:
    if measures is None:
        return [name, "failed"]
    figures = measures.mado, measures.mrdo, measures.total_gap, values.mean()
    optimal = f"{round(measures.optimal_count, 1):g}/{measures.instances}"
    return [name, optimal, *map(_figure, figures)]


def _print_means(console: Console, name: str, ranking: Ranking) -> None:
    scenarios = ranking.categories
    if len(scenarios) > _MOST_SCENARIOS:
        scenarios = {f"all {len(scenarios)} scenarios": list(range(len(ranking.instances)))}
    cells = [competitor for competitor in ranking.ranked if competitor.cells][:_MOST_CELLS]
    rows = [
        [competitor.name, *(_figure(competitor.values[span].mean()) for span in scenarios.values())]
        for competitor in [
            *cells,
            *(competitor for competitor in ranking.ranked if not competitor.cells),
        ]
    ]
    about = f" ({printable(name)})" if name else ""
    print(f"\nMean {ranking.first.objective_name} on the test instances{about}:")
    console.print(_table(["method", *(scenario or "mean" for scenario in scenarios)], rows))


def _print_rule(outcome: Outcome, best: CellResult, chosen: str) -> None:
    heading = "Best rule" if outcome.has_trained_winner else "Best trained rule"
    print(f"{heading}: run {best.selected} of {printable(best.cell.label)}, {chosen}")
    print(f"  {_shortened(str(best.program))}")
    if outcome.plan.settings.report and (found := simplified(best)):
        print(f"{found[1]}:\n  {_shortened(found[0].text)}")
    file = outcome.plan.out / program_files(best)[int(best.selected or 0), None]
    use = f"tardy solve YOUR_JOBS.csv --rule {shlex.quote(str(file))}"
    # A program writes a plugin's names with @, and cannot run without them.
    plugins = list(best.cell.settings.plugins) if "@" in str(best.program) else []
    if best.is_users:
        more = f", plugins={plugins}" if plugins else ""
        use = f"sweep.api.load_rule({str(file)!r}{more}).choose(table)"
    elif plugins:
        use += "".join(f" --plugins {module}" for module in plugins)
    print(f"To use it:\n  {printable(use)}\n")


def _shortened(text: str) -> str:
    return f"{text[:_LONGEST_RULE]} …" if len(text) > _LONGEST_RULE else text


def _figure(value: float) -> str:
    if math.isnan(value):
        return "–"
    return "unstable" if math.isinf(value) else figure(value)


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]], texts: int = 1) -> Table:
    """Make a table whose first `texts` columns hold words, and the others numbers."""
    words = (Column(heading, overflow="fold") for heading in headings[:texts])
    numbers = (Column(heading, justify="right") for heading in headings[texts:])
    table = Table(*words, *numbers, box=box.SIMPLE_HEAD)
    for row in rows:
        table.add_row(*map(printable, row))
    return table
