"""How good each generation's champion is on instances that training never saw."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Floats
from sweep.planning.testing import scenarios_of
from sweep.results.cells import CellResult, padded
from sweep.store.records import ChampionsRecord

HELD_OUT = ("validation", "test")


class ChampionCurve(NamedTuple):
    """The champions of one run: each generation's time and value."""

    processor_seconds: Floats
    values: Floats  # the champion's mean value


def champions_of(result: CellResult) -> Iterator[tuple[int, ChampionsRecord]]:
    """Yield the number and the champions' record of each run that has kept them."""
    if not result.cell.trains:
        return
    for run, record in result.records():
        if "champions" in record:
            yield run.number, record["champions"]


def curve_in_scenario(record: ChampionsRecord, split: str, scenario: str) -> ChampionCurve | None:
    """Extract a run's curve for one scenario, or return None if the split has no such scenario."""
    means = record["means"].get(split, {}).get(scenario)
    if not means:
        return None
    return ChampionCurve(np.array(record["processor_seconds"]), np.array(means)[record["holders"]])


def champion_curves(result: CellResult) -> dict[str, Floats]:
    """Average the champions over all runs and instances, by generation, for MLflow."""
    records = [record for _, record in champions_of(result)]
    if not records:
        return {}
    rows = {"processor_seconds_so_far": [np.array(each["processor_seconds"]) for each in records]}
    for split in (each for each in HELD_OUT if each in result.splits):
        scenarios = scenarios_of(result.splits[split].instances)
        sizes = [len(places) for places in scenarios.values()]
        rows[f"champion_{split}_value"] = [
            np.average([each["means"][split][name] for name in scenarios], 0, sizes)[
                each["holders"]
            ]
            for each in records
        ]
    curves = {name: np.nanmean(padded(runs), axis=0) for name, runs in rows.items()}
    if hand_made := result.best_hand_made_value:
        curves["champion_test_ratio"] = curves["champion_test_value"] / hand_made
    return curves
