"""Each generation's champion on unseen instances, against generations and processor time."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from solvers.core.arrays import Floats
from solvers.core.errors import counted
from sweep.report.blocks import Block, Text
from sweep.report.charts import COLOURS, chart, fit_scale, label
from sweep.results.cells import CellResult, padded
from sweep.results.champions import HELD_OUT, ChampionCurve, champions_of, curve_in_scenario
from sweep.results.curves import MOST_RUNS, Band, band_of
from sweep.results.scenarios import ComparedScenario, scenario_names, scenarios
from sweep.store.records import ChampionsRecord

_MOST_SCENARIOS = _MOST_VARIANTS = 8
_MOMENTS = 60

Lines = Mapping[str, Sequence[ChampionCurve]]  # the runs of each variant


def champions(results: Sequence[CellResult]) -> Iterator[Block]:
    """Chart the champions in each scenario."""
    trained = [result for result in results if result.cell.trains and result.finished_runs]
    kept = [result for result in trained if next(champions_of(result), None)]
    found = scenarios(kept)
    shown = found[:_MOST_SCENARIOS]
    for number, (name, scenario) in enumerate(zip(scenario_names(shown), shown, strict=True), 1):
        yield _chart(name, scenario, f"champions_{number}")
    if len(found) > len(shown):
        yield Text(f"champions.csv has {counted(len(found) - len(shown), 'further scenario')}.")
    if kept and len(kept) < len(trained):
        yield Text(f"The runs of {counted(len(trained) - len(kept), 'cell')} kept no champions.")


def _chart(name: str, scenario: ComparedScenario, file: str) -> Block:
    records: dict[str, list[ChampionsRecord]] = {
        variant: [record for _, record in itertools.islice(champions_of(result), MOST_RUNS)]
        for variant, (result, _) in itertools.islice(scenario.by_variant.items(), _MOST_VARIANTS)
    }
    unit, panels = f"mean {scenario.first.objective_name}", []
    for by_time, split in itertools.product([False, True], HELD_OUT):
        lines = {
            variant: [
                found
                for each in runs
                if (found := curve_in_scenario(each, split, scenario.category))
            ]
            for variant, runs in records.items()
        }
        rule = min(scenario.hand_made.values(), default=None) if split == "test" else None
        if any(lines.values()):
            panels.append(partial(_draw, f"{split}: {unit}", lines, rule, by_time))
    caption = (
        f"{name}: each generation's champion, as the median across runs with the band between "
        "the quartiles. No choice depends on the test values. A learner without generations "
        "stands with its best rule so far. Unstable rules are left out."
    )
    if (more := len(scenario.by_variant) - len(records)) > 0:
        caption += f" champions.csv has {counted(more, 'further variant')}."
    return chart(caption, panels, columns=4, height=2.4, name=file)


def _draw(title: str, lines: Lines, rule: float | None, by_time: bool, axes: Axes) -> None:
    for (variant, runs), colour in zip(lines.items(), COLOURS, strict=False):
        if runs:
            x, band = _by_time(runs) if by_time else _by_generation(runs)
            marker = "o" if len(runs[0].values) == 1 else ""
            axes.plot(x, band.median, color=colour, marker=marker, label=label(variant, 70))
            axes.fill_between(x, band.low, band.high, color=colour, alpha=0.16, lw=0)
    if rule is not None and np.isfinite(rule):
        axes.axhline(rule, color=COLOURS[6], ls="--", lw=0.9, label="best hand-made rule")
    axes.set(title=title, xlabel="processor seconds" if by_time else "generation")
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=not by_time))
    axes.set_xlim(left=0)
    fit_scale(axes)


def _by_generation(runs: Sequence[ChampionCurve]) -> tuple[Floats, Band]:
    band = band_of(padded([run.values for run in runs]))
    return band.generations.astype(float), band


def _by_time(runs: Sequence[ChampionCurve]) -> tuple[Floats, Band]:
    """Compute the band over processor time, from the moment when all runs have a champion.

    A run that has ended keeps its last one.
    """
    start, end = (max(run.processor_seconds[place] for run in runs) for place in (0, -1))
    moments = np.linspace(start, end, _MOMENTS)
    places = (np.searchsorted(run.processor_seconds, moments, "right") - 1 for run in runs)
    return moments, band_of(
        np.array([each.values[at] for each, at in zip(runs, places, strict=True)])
    )
