"""Each measure against each swept key."""

import math
import statistics
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from matplotlib.axes import Axes
from more_itertools import map_reduce

from sweep.planning.names import show_value
from sweep.report.blocks import Block
from sweep.report.charts import chart, fit_scale, label
from sweep.report.part import Part, measure_values
from sweep.results.cells import CellResult
from sweep.results.fronts import evenly_spaced
from sweep.results.measures import Measures

_MEASURES = ("optimal %", "MADO", "MRDO %", "max RDO %")
_MOST_LABELS = 30
_MOST_POINTS = 300
_LETTERS_ACROSS = 24

Setting = int | float | str
# For each method, and each value of a key, the number of cells and their mean measures.
Lines = Mapping[str, Mapping[Setting, Sequence[float]]]


def swept_keys(part: Part) -> Iterator[Block]:
    """Show how the results change with each swept key."""
    for key in dict.fromkeys(key for result in part.measures for key in result.cell.swept):
        results = [result for result in part.measures if key in result.cell.swept]
        settings = list(dict.fromkeys(_setting(key, result) for result in results))
        if len(settings) < 2:
            continue
        lines = _lines(part, key, results)
        panels = [
            partial(_draw, key, settings, lines, place, part.worded(name))
            for place, name in enumerate(_MEASURES, 1)
        ]
        caption = (
            f"Each measure against {key}, on the test instances, as a mean over the other keys."
        )
        yield chart(part.titled(caption), panels, 4 if len(settings) <= 10 else 2, height=2.4)
        rows = [
            [method, setting, *figures] if method else [setting, *figures]
            for method, line in lines.items()
            for setting, figures in line.items()
        ]
        columns = [key, "cells", *_MEASURES]
        if key != "method":
            columns.insert(0, "method")
        yield part.table(f"by_{key}", f"Measures by {key}", columns, rows)


def _setting(key: str, result: CellResult) -> Setting:
    value: Any = result.cell.swept[key]
    if key == "method":
        return result.cell.method.label
    return value if type(value) in (int, float) else show_value(value)


def _lines(part: Part, key: str, results: Sequence[CellResult]) -> Lines:
    methods = map_reduce(results, lambda r: "" if key == "method" else r.cell.method.label)
    return {
        method: {
            setting: [len(cells), *_means([part.measures[cell] for cell in cells])]
            for setting, cells in map_reduce(members, partial(_setting, key)).items()
        }
        for method, members in methods.items()
    }


def _means(cells: Sequence[Measures]) -> list[float]:
    rows = [(100 * m.optimal_count / m.instances, *measure_values(m)[1:4]) for m in cells]
    known = ([x for x in column if not math.isnan(x)] for column in zip(*rows, strict=True))
    return [statistics.fmean(column) if column else math.nan for column in known]


def _draw(
    key: str, settings: Sequence[Setting], lines: Lines, place: int, title: str, axes: Axes
) -> None:
    is_numeric = not any(isinstance(setting, str) for setting in settings)
    positions = {setting: float(setting) if is_numeric else i for i, setting in enumerate(settings)}
    for method, line in lines.items():
        points = sorted((positions[setting], figures[place]) for setting, figures in line.items())
        x, y = zip(*evenly_spaced(points, _MOST_POINTS), strict=True)
        axes.plot(x, y, "o-" if is_numeric else "o", label=method if len(lines) > 1 else None)
    if not is_numeric:
        named = evenly_spaced(settings, _MOST_LABELS)
        names = [label(setting, 26) for setting in named]
        is_crowded = len(names) * max(map(len, names)) > _LETTERS_ACROSS
        rotation = 90 if is_crowded else 0
        axes.set_xticks([positions[each] for each in named], names, rotation=rotation)
        axes.set_xlim(-0.5, len(settings) - 0.5)
    elif len(settings) <= 5:
        axes.set_xticks(sorted(positions.values()))
    axes.set(title=title, xlabel=key)
    fit_scale(axes)
    axes.set_ylim(bottom=max(axes.get_ylim()[0], -0.03 * axes.get_ylim()[1]))
