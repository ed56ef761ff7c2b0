"""How the runs of a cell progressed, generation by generation."""

import itertools
import warnings
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Floats, Ints
from sweep.results.cells import CellResult, padded
from sweep.results.fronts import evenly_spaced

MOST_RUNS = 400
_MOST_POINTS = 150

GAP = "best so far, % above the optimum"
TOTAL = "best total cost so far"
FITNESS = "best relative fitness so far"
SIZES = {"best_size": "size of the generation's best", "mean_size": "mean size"}


class Band(NamedTuple):
    """The quartiles of a figure across runs, at some of the generations."""

    generations: Ints
    low: Floats
    median: Floats
    high: Floats


def bands(result: CellResult) -> dict[str, Band]:
    """Compute the bands of a cell's fitness and program sizes, by their titles.

    Fitness is given as a gap where it is the summed objective, so that runs share a scale.
    """
    settings = result.cell.method.settings
    gp = settings.get("gp", {"fitness": "absolute"})  # as a user's learner has it
    is_summed = gp["fitness"] == "absolute" and not settings.keys() & {"discover", "fit"}
    has_gap = is_summed and result.has_reference
    optima = result.splits["train" if result.cell.trains else "test"].optima
    curves: defaultdict[str, list[Floats]] = defaultdict(list)
    for run, record in itertools.islice(result.records(), MOST_RUNS):
        for key, name in SIZES.items():
            curves[name].append(np.array(record["history"][key]))
        # A generation under `rotate` has instances of its own, and a front has no single best.
        if "best_so_far" not in record["history"] or result.cell.method.objectives:
            continue
        best = np.array(record["history"]["best_so_far"])
        optimum = optima.sum() if run.column is None else optima[run.column]
        if not has_gap:
            curves[TOTAL if is_summed else FITNESS].append(best)
        elif optimum:
            curves[GAP].append(100 * (best / optimum - 1) * np.sign(optimum))
    return {name: band_of(padded(rows)) for name, rows in curves.items()}


def band_of(rows: Floats) -> Band:
    """Compute the quartiles of an array with a row per run and a column per generation."""
    generations = np.array(evenly_spaced(range(rows.shape[1]), _MOST_POINTS))
    rows = rows[:, generations]
    rows[np.isinf(rows)] = np.nan  # of unstable rules
    quartiles = np.nanpercentile if np.isnan(rows).any() else np.percentile
    with warnings.catch_warnings(action="ignore"):  # of a generation without any figure
        return Band(generations, *quartiles(rows, [25, 50, 75], axis=0))
