"""With several objectives: the fronts on the test instances, and their hypervolume."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from solvers.core.errors import counted
from sweep.report.blocks import Block, ReportColumn, ReportTable, Row, Text, show
from sweep.report.charts import COLOURS, chart, label
from sweep.report.part import MOST_ROWS
from sweep.report.topics.learners import over_runs
from sweep.results.cells import CellResult, with_the_same_objectives
from sweep.results.trade_offs import TradeOffs

_MOST_GROUPS = _MOST_CELLS = 8
_MOST_PANELS = 6
_MOST_RUNS = 30


def trade_offs(results: Sequence[CellResult]) -> Iterator[Block]:
    """Yield a chart of the fronts and a table of hypervolumes for each set of test instances."""
    groups = with_the_same_objectives(results)
    for number, rivals in enumerate(groups[:_MOST_GROUPS], 1):
        cells = {
            each.cell.label: each.trade_offs
            for each in rivals
            if each.trade_offs and each.trade_offs.fronts
        }
        if not cells:
            continue
        objectives, suffix = rivals[0].cell.method.objectives, f"_{number}" if number > 1 else ""
        pairs = itertools.islice(itertools.combinations(enumerate(objectives), 2), _MOST_PANELS)
        caption = (
            "The front of each run, by its rules' means on the test instances. The rules were "
            "chosen without those, so one may beat another here."
        )
        if len(cells) > _MOST_CELLS or any(
            len(each.fronts) > _MOST_RUNS for each in cells.values()
        ):
            caption += f" At most {_MOST_CELLS} cells are drawn, with {_MOST_RUNS} runs each."
        panels = [partial(_draw, cells, dict(pair)) for pair in pairs]
        yield chart(caption, panels, height=3.4, name=f"fronts{suffix}")
        yield _table(cells, objectives, f"hypervolume{suffix}")
    if (more := len(groups) - _MOST_GROUPS) > 0:
        yield Text(f"trade_offs.csv has the fronts on {counted(more, 'further test set')}.")


def _table(cells: Mapping[str, TradeOffs], objectives: Sequence[str], name: str) -> ReportTable:
    volumes = {cell: list(each.hypervolumes.values()) for cell, each in cells.items()}
    best = max(map(np.mean, volumes.values()))
    rows: list[Row] = []
    for cell, each in itertools.islice(cells.items(), MOST_ROWS):
        fronts = list(each.fronts.values())
        volume = over_runs(volumes[cell], np.mean(volumes[cell]) == best)
        least = np.array([front.min(axis=0) for front in fronts]).T
        rows.append(
            [cell, len(fronts), volume, over_runs([*map(len, fronts)]), *map(over_runs, least)]
        )
    box = next(iter(cells.values()))
    corners = [", ".join(map(show, corner.tolist())) for corner in (box.ideal, box.reference)]
    note = (
        f"The mean (standard deviation) over the runs. Hypervolume is the share of the box from "
        f"({corners[0]}) to ({corners[1]}) that a front dominates; higher is better. "
        "trade_offs.csv has every rule, with its file."
    )
    columns: list[str | ReportColumn] = [
        "cell",
        "runs",
        ReportColumn("hypervolume", ".4f"),
        ReportColumn("rules", ".1f"),
    ]
    columns += [ReportColumn(f"least {objective}", ",.2f") for objective in objectives]
    return ReportTable(name, "Hypervolume on the test instances", columns, rows, note)


def _draw(cells: Mapping[str, TradeOffs], objectives: Mapping[int, str], axes: Axes) -> None:
    places = list(objectives)
    for (cell, each), colour in zip(cells.items(), COLOURS[:_MOST_CELLS], strict=False):
        for front in itertools.islice(each.fronts.values(), _MOST_RUNS):
            axes.plot(*front[:, places].T, "o", color=colour, alpha=0.7, label=label(cell, 70))
    for rule, point in next(iter(cells.values())).hand_made.items():
        if np.isfinite(point).all():
            axes.plot(*point[places], "x", color=COLOURS[6], label="hand-made rules")
            axes.annotate(
                label(rule.upper()),
                tuple(point[places]),
                (3, 3),
                textcoords="offset points",
                size=7,
            )
    axes.set(xlabel=label(objectives[places[0]]), ylabel=label(objectives[places[1]]))
