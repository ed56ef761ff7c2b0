"""Scoring a finished run's other rules: its champions, and its front. No choice depends on this."""

from collections.abc import Sequence

import numpy as np

from gp.problems import problem_of
from gp.programs.evolving import Champion
from gp.programs.program import Program
from solvers.core.model import Instance
from sweep.planning.problems import Splits
from sweep.store.records import ChampionsRecord, TradeOffRecord

_MOST_SCENARIOS = 12


def scenarios_of(instances: Sequence[Instance]) -> dict[str, list[int]]:
    """Group the instances' indices by scenario or family. Very many groups count as one."""
    places: dict[str, list[int]] = {}
    for index, instance in enumerate(instances):
        places.setdefault(problem_of(instance).category(instance), []).append(index)
    return places if len(places) <= _MOST_SCENARIOS else {"": list(range(len(instances)))}


def champions_record(champions: Sequence[Champion], splits: Splits) -> ChampionsRecord:
    """Record each champion's mean value on the validation and test instances, by scenario."""
    # Most generations share their champion with the one before, and its text is slow to write.
    distinct = {id(each.program): each.program for each in champions}
    texts = {identity: program.text for identity, program in distinct.items()}
    programs = {texts[id(each.program)]: each.program for each in champions}
    places = {text: place for place, text in enumerate(programs)}
    means = {}
    for split, instances in splits.items():
        if split == "train":
            continue
        scales = [float(instance.value_scale) for instance in instances]
        values = np.array([each.values(instances) for each in programs.values()], float) / scales
        means[split] = {
            scenario: values[:, columns].mean(axis=1).tolist()
            for scenario, columns in scenarios_of(instances).items()
        }
    return ChampionsRecord(
        programs=list(programs),
        holders=[places[texts[id(each.program)]] for each in champions],
        processor_seconds=[round(each.processor_seconds, 6) for each in champions],
        means=means,
    )


def trade_off_record(program: Program, splits: Splits, objectives: Sequence[str]) -> TradeOffRecord:
    """Record a rule's mean value in each objective, on each split."""
    alphabet, genome = program.encoded()
    means = {}
    for split, instances in splits.items():
        passes = program.problem.objective_passes(alphabet, instances, objectives)
        means[split] = passes(genome, np.arange(len(instances))).mean(axis=0).tolist()
    return TradeOffRecord(program=program.text, size=program.size, means=means)
