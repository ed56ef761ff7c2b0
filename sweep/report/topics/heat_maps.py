"""MADO in each class of instance: tardiness factor T by due-date range R."""

import statistics
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize, PowerNorm
from more_itertools import map_reduce

from gp.problems import problem_of
from solvers.core.arrays import Floats
from sweep.report.blocks import Chart, show
from sweep.report.charts import chart, label
from sweep.report.part import Part
from sweep.results.cells import CellResult, value_by_instance
from sweep.results.fronts import evenly_spaced
from sweep.results.rankings import label_on_any_instances

_MOST_MAPS = 9
_MOST_TICKS = 7
_MOST_RULES = 2

Class = tuple[float, float]


def heat_maps(part: Part) -> Iterator[Chart]:
    """Chart MADO by T and R, where the instances have them."""
    classify = cache(lambda jobs: problem_of(jobs).factors(jobs))
    cells = [result for result in part.measures if all(map(classify, result.cell.splits.test))]
    if len({result.cell.objective for result in cells}) != 1:
        return
    rivals = map_reduce(cells, label_on_any_instances)

    def mean_by_class(entries: Iterable[tuple[CellResult, Floats]]) -> dict[Class, float]:
        excesses = defaultdict(list)
        for result, values in entries:
            test = result.splits["test"]
            for jobs, excess in zip(test.instances, (values - test.optima).tolist(), strict=True):
                excesses[classify(jobs)].append(excess)
        return {each: statistics.fmean(gaps) for each, gaps in excesses.items() if each}

    maps = {
        name: mean_by_class((result, value_by_instance(result)) for result in rivals[name])
        for name in evenly_spaced(list(rivals), _MOST_MAPS)
    }
    classes = {each for means in maps.values() for each in means}
    if len(classes) < 2:
        return
    rules = cells[0].splits["test"].baselines
    best = sorted(rules, key=lambda rule: rules[rule].sum())[:_MOST_RULES][::-1]
    for rule in (rule for rule in best if len(rivals) == 1 and rule not in rivals):
        known = (each for each in cells if rule in each.splits["test"].baselines)
        maps[rule.upper()] = mean_by_class((r, r.splits["test"].baselines[rule]) for r in known)
    largest = max(mean for means in maps.values() for mean in means.values())
    Ts, Rs = (sorted(set(axis)) for axis in zip(*classes, strict=True))
    scale = PowerNorm(0.5, 0, largest or 1)
    panels = [partial(_draw, name, means, Ts, Rs, scale) for name, means in maps.items()]
    caption = "MADO by T and R on the test instances, all sizes together. Darker is worse, on one "
    caption += f"scale from 0 to {show(largest)}."
    if len(rivals) > _MOST_MAPS:
        caption += f" {_MOST_MAPS} of {len(rivals):,} settings are shown."
    if any(result.cell.splits.test[0].T is None for result in cells):
        caption += " For lists from files, T and R are estimated from the due dates."
    yield chart(part.titled(caption), panels, height=2.4)


def _draw(
    name: str,
    means: Mapping[Class, float],
    Ts: Sequence[float],
    Rs: Sequence[float],
    scale: Normalize,
    axes: Axes,
) -> None:
    grid = np.array([[means.get((T, R), np.nan) for R in Rs] for T in Ts])
    is_small = max(grid.shape) <= _MOST_TICKS
    axes.pcolormesh(grid, cmap="Blues", norm=scale, rasterized=grid.size > 400)
    if is_small:
        for (row, column), mean in np.ndenumerate(grid):
            colour = "white" if scale(np.nan_to_num(mean)) > 0.6 else "black"
            x, y = column + 0.5, row + 0.5
            axes.text(x, y, show(mean), ha="center", va="center", c=colour, size=8)
    for axis, factors in (axes.xaxis, Rs), (axes.yaxis, Ts):
        places = evenly_spaced(range(len(factors)), _MOST_TICKS)
        axis.set_ticks([place + 0.5 for place in places], [f"{factors[i]:.3g}" for i in places])
    axes.set(title=label(name, 44), xlabel="R", ylabel="T")
