"""How good each generation's champion is on instances that training never saw."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Floats
from sweep.planning.testing import scenarios_of
from sweep.results.cells import CellResult, padded
from sweep.store.records import ChampionsRecord

HELD_OUT = ("validation", "test")


class Course(NamedTuple):
    """One run, generation by generation."""

    processor_seconds: Floats
    values: Floats  # the champion's mean value


def champions_of(result: CellResult) -> Iterator[tuple[int, ChampionsRecord]]:
    """Each run that has kept its champions, with its number."""
    for run, record in result.records() if result.cell.trains else ():
        if "champions" in record:
            yield run.number, record["champions"]


def course(record: ChampionsRecord, split: str, scenario: str) -> Course | None:
    """None if the split has no instance of that scenario."""
    if not (means := record["means"].get(split, {}).get(scenario)):
        return None
    return Course(np.array(record["processor_seconds"]), np.array(means)[record["holders"]])


def champion_curves(result: CellResult) -> dict[str, Floats]:
    """By generation, the means over all runs and all instances, for MLflow."""
    records = [record for _, record in champions_of(result)]
    if not records:
        return {}
    rows = {"processor_seconds_so_far": [np.array(it["processor_seconds"]) for it in records]}
    for split in (each for each in HELD_OUT if each in result.splits):
        scenarios = scenarios_of(result.splits[split].instances)
        sizes = [len(places) for places in scenarios.values()]
        rows[f"champion_{split}_value"] = [
            np.average([it["means"][split][name] for name in scenarios], 0, sizes)[it["holders"]]
            for it in records
        ]
    curves = {name: np.nanmean(padded(own), axis=0) for name, own in rows.items()}
    if hand_made := result.best_hand_made_value:
        curves["champion_test_ratio"] = curves["champion_test_value"] / hand_made
    return curves
