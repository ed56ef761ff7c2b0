"""Convergence and program size, with the spread across runs."""

from collections.abc import Iterator, Mapping
from functools import partial

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from sweep.report.blocks import Chart
from sweep.report.charts import COLOURS, chart, fit_scale, label
from sweep.report.part import Part
from sweep.results.curves import FITNESS, GAP, MOST_RUNS, SIZES, TOTAL, Band, bands
from sweep.results.fronts import evenly_spaced

_MOST_CELLS = 8


def convergence(part: Part) -> Iterator[Chart]:
    """Chart each measure against the generations."""
    evolved = [r for r in part.results if r.cell.method.evolves and r.finished_runs]
    shown = evenly_spaced(evolved, _MOST_CELLS)
    cells = {part.label(result): bands(result) for result in shown}
    kinds = GAP, TOTAL, FITNESS, *SIZES.values()
    names = [name for name in kinds if any(name in curves for curves in cells.values())]
    if not names:
        return
    caption = "The median across runs, and the band between the quartiles, on the instances that "
    caption += "the evolution saw. Sizes count the nodes of the whole tree."
    for name in names:
        if missing := [cell for cell, curves in cells.items() if name not in curves]:
            caption += f" '{name}' leaves out {', '.join(missing)}, whose fitness is another."
    if not {GAP, TOTAL, FITNESS} & {*names}:
        caption += " Fitness is not drawn: these runs have no best so far on fixed instances."
    if len(shown) < len(evolved):
        caption += f" {len(shown)} of {len(evolved):,} cells are shown."
    if any(result.finished_runs > MOST_RUNS for result in shown):
        caption += f" At most the first {MOST_RUNS} runs of a cell are used."
    panels = [partial(_draw, name, part.worded(name), cells) for name in names]
    yield chart(part.titled(caption), panels, columns=4)


def _draw(name: str, title: str, cells: Mapping[str, Mapping[str, Band]], axes: Axes) -> None:
    for (cell, curves), colour in zip(cells.items(), COLOURS, strict=False):
        if band := curves.get(name):
            marker = "o" if len(band.generations) == 1 else ""
            axes.plot(band.generations, band.median, c=colour, marker=marker, label=label(cell, 70))
            axes.fill_between(band.generations, band.low, band.high, color=colour, alpha=0.16, lw=0)
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.set(title=title, xlabel="generation")
    fit_scale(axes)
