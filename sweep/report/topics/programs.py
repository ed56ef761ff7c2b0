"""The best programs, and what each further node buys."""

import heapq
import itertools
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from gp.explain.recurring import recurring_subexpressions
from gp.programs.parser import parse
from solvers.core.errors import counted
from sweep.report.blocks import (
    Block,
    Code,
    ReportColumn,
    ReportTable,
    Row,
    Value,
    distinguishing_format,
)
from sweep.report.charts import chart, fit_scale
from sweep.report.part import Part
from sweep.results.cells import CellResult, ranked_trained
from sweep.results.fronts import IMPORTANCE, changes_of, evenly_spaced, unbeaten
from sweep.results.programs import file_of_size, program_files, simplified
from sweep.store.records import RunRecord

_MOST_RULES = 3
_MOST_RUNS = 30
_MOST_RUNS_READ = 1000
_MOST_INSTANCES = 8
_MOST_ON_FRONT = 12
_LONGEST_IN_FULL = 5000
_LONGEST_IN_TABLES = 200

Point = tuple[int, float, str]  # size, fitness, program


def programs(part: Part) -> Iterator[Block]:
    """Show the best trained rules, with their runs and their sizes."""
    trained = ranked_trained(part.results)
    for result in trained[:_MOST_RULES]:
        yield from _selected(part, result)
    if trained:
        yield _runs(part, trained[0])
        records = [record for _, record in itertools.islice(trained[0].records(), _MOST_RUNS_READ)]
        if "front_terms" in records[0]:
            yield from _terms(part, trained[0])
        else:
            yield from _front(part, trained[0], records)
        yield from _recurring(part, trained[0], records)
    solvers = [r for r in part.measures if r.cell.method.evolves and not r.cell.trains]
    if solvers:
        yield _by_instance(part, min(solvers, key=lambda result: part.measures[result].mado))
    given = {r.cell.method.key: r for r in part.results if "rule" in r.cell.method.settings}
    for result in itertools.islice(given.values(), _MOST_RULES):
        yield program_code(
            result.cell.method.settings["rule"], f"The given rule: {part.label(result)}"
        )


def program_code(text: str, caption: str) -> Code:
    """Make a block of a program's text, shortened if it is very long."""
    return Code(_shortened(text, _LONGEST_IN_FULL), caption)


def simplified_code(result: CellResult) -> Iterator[Code]:
    """Show the selected rule simplified, if that makes it shorter."""
    if found := simplified(result):
        shorter, basis = found
        yield program_code(shorter.text, f"{basis}. tardy explain may get further.")


def selected_file(result: CellResult) -> str:
    """Return the name of the file of a cell's selected program."""
    return program_files(result)[int(result.selected or 0), None]


def _selected(part: Part, result: CellResult) -> Iterator[Code]:
    caption = f"{part.label(result)}, run {result.selected}, chosen on {result.selection_split}"
    yield program_code(str(result.program), part.titled(f"{caption}: {selected_file(result)}"))
    yield from simplified_code(result)


def _runs(part: Part, result: CellResult) -> ReportTable:
    mados = {name: split.mados for name, split in result.splits.items()}
    ranked = sorted(
        (record["fitness"][result.selection_split], record["size"], run.number)
        for run, record in result.records()
    )
    rows: list[Row] = [
        [
            Value(run, "best" if run == result.selected else ""),
            size,
            *(float(column[run - 1]) for column in mados.values()),
        ]
        for _, size, run in ranked[:_MOST_RUNS]
    ]
    note = f"The best {len(rows)} of {counted(len(ranked), 'run')} on {result.selection_split}."
    columns = ["run", "size", *(f"{name} MADO" for name in mados)]
    return part.table("best_runs", f"The runs of {part.label(result)}", columns, rows, note)


def _front(part: Part, result: CellResult, records: Sequence[RunRecord]) -> Iterator[Block]:
    points = sorted(
        (size, fitness, _shortened(text, _LONGEST_IN_TABLES))
        for record in records
        for text, size, fitness in record["front"]
    )
    front = unbeaten(points, lambda point: point[1])
    if not front:
        return
    fitness_name = _front_fitness(result)
    caption = f"The best {fitness_name} at each size, over the runs of {part.label(result)}."
    if result.finished_runs > _MOST_RUNS_READ:
        caption += f" The first {_MOST_RUNS_READ:,} runs are used."
    yield chart(part.titled(caption), [partial(_draw_front, front, fitness_name)])
    note = (
        "No smaller program of these runs is as good. Each file in programs/ has its run's front."
    )
    rows = evenly_spaced(front, _MOST_ON_FRONT)
    fitness = ReportColumn(fitness_name, distinguishing_format([point[1] for point in rows]))
    yield part.table(
        "front", "The smallest good programs", ["size", fitness, "program"], rows, note
    )


def _front_fitness(result: CellResult) -> str:
    """Name the fitness on a run's front.

    Under `rotate` a run ranks its finalists on all instances of the split that selects.
    """
    gp = result.cell.method.settings.get("gp", {})
    is_held_out = (
        gp.get("rotate") and gp["select_on"] == "validation" and result.cell.splits.validation
    )
    return "validation fitness" if is_held_out else "training fitness"


def _terms(part: Part, result: CellResult) -> Iterator[Block]:
    """Show the terms and the front of the selected run, whose rules are sums of terms."""
    record = next(record for run, record in result.records() if run.number == result.selected)
    run = f"run {result.selected} of {part.label(result)}"
    rows: list[Row] = [[100 * share, text] for text, share in record.get("terms", ())]
    columns: list[str | ReportColumn] = [ReportColumn("importance %", ".1f"), "term"]
    if rows:
        yield part.table("terms", f"The terms of {run}", columns, rows, IMPORTANCE)
    counts, values = record.get("front_terms", []), [value for *_, value in record["front"]]
    caption = f"The best validation fitness at each number of terms, in {run}."
    yield chart(part.titled(caption), [partial(_draw_sizes, counts, values)])
    rows = [
        [
            terms,
            fitness,
            change,
            _shortened(text, _LONGEST_IN_TABLES),
            file_of_size(selected_file(result), terms),
        ]
        for terms, (text, _, fitness), change in zip(
            counts, record["front"], changes_of(values), strict=False
        )
    ]
    fitness = ReportColumn("validation fitness", distinguishing_format(values))
    columns = ["terms", fitness, ReportColumn("change %", "+.2f"), "program", "file"]
    note = "A size is left out if a smaller rule is as good."
    yield part.table("front", "What further terms buy", columns, rows, note)


def _draw_sizes(counts: Sequence[int], values: Sequence[float], axes: Axes) -> None:
    axes.plot(counts, values, "o-", drawstyle="steps-post")
    axes.set(title="validation fitness", xlabel="terms")
    axes.locator_params(axis="x", integer=True)
    fit_scale(axes)


def _recurring(part: Part, result: CellResult, records: Sequence[RunRecord]) -> Iterator[Block]:
    best = heapq.nsmallest(_MOST_RUNS, records, lambda r: r["fitness"][result.selection_split])
    found = recurring_subexpressions(parse(record["program"]) for record in best)
    if rows := found[:_MOST_ON_FRONT]:
        title = f"Subexpressions that recur in {part.label(result)}"
        note = f"Among its best {len(best)} rules as evolved. tardy explain simplifies them first."
        yield part.table("recurring", title, ["subexpression", "size", "rules"], rows, note)


def _draw_front(front: Sequence[Point], title: str, axes: Axes) -> None:
    sizes, fitnesses, _ = zip(*front, strict=True)
    axes.plot(sizes, fitnesses, "o-", drawstyle="steps-post")
    axes.set(title=title, xlabel="nodes", xscale="log")
    axes.minorticks_off()
    # A logarithmic axis would have a tick for each power of ten alone.
    ticks = np.unique(np.geomspace(sizes[0], max(sizes[-1], sizes[0] + 1), 5).round())
    axes.set_xticks(ticks, [f"{tick:,.0f}" for tick in ticks])
    fit_scale(axes)


def _by_instance(part: Part, result: CellResult) -> ReportTable:
    test, files = result.splits["test"], program_files(result)
    best = np.nanmin(test.values, axis=0).tolist()
    rows: list[Row] = []
    for run, record in result.records():
        column = run.column or 0
        if column < _MOST_INSTANCES and (file := files.get((run.number, column))):
            program = _shortened(record["program"], _LONGEST_IN_TABLES)
            rows.append(
                [test.instances[column].name, best[column], test.optima[column], program, file]
            )
    objective = result.cell.objective.heading(has_weights=False).lower()
    columns = ["instance", objective, "optimum", "program", "file"]
    note = f"The best run on {len(rows)} of {counted(len(test.instances), 'instance')}."
    return part.table("programs", f"Programs of {part.label(result)}", columns, rows, note)


def _shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[:longest]} …"
