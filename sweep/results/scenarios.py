"""Scenarios: the families of test instances on which cells can be set side by side."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from more_itertools import map_reduce

from solvers.core.arrays import Floats
from sweep.planning.names import shapes_instances, spelled, varied_keys
from sweep.planning.testing import scenarios_of
from sweep.results.cells import CellResult


class ScenarioCell(NamedTuple):
    """A cell in a scenario."""

    result: CellResult
    columns: list[int]  # of its test instances, those that all the scenario's cells met

    @property
    def runs(self) -> Floats:
        """The mean value of each run that finished."""
        return self.result.run_means(self.columns)


@dataclass(frozen=True, eq=False)
class ComparedScenario:
    """Test instances of one category under one objective, with the cells that met them."""

    category: str
    by_variant: dict[str, ScenarioCell]  # by variant

    @property
    def first(self) -> CellResult:
        """The first cell, which stands for all of them in its objective and its problem."""
        return next(iter(self.by_variant.values())).result

    @property
    def hand_made(self) -> dict[str, float]:
        """The mean value of each hand-made rule."""
        result, columns = next(iter(self.by_variant.values()))
        rules = result.splits["test"].baselines
        return {name: float(values[columns].mean()) for name, values in rules.items()}


def scenarios(results: Sequence[CellResult]) -> list[ComparedScenario]:
    """Find the scenarios of the cells with results. Test sets that begin alike count as one."""
    found: dict[tuple[object, ...], list[tuple[CellResult, dict[str, int]]]] = {}
    for result in (each for each in results if each.finished_runs):
        test = result.cell.splits.test
        for category, places in scenarios_of(test).items():
            columns = {test[place].fingerprint: place for place in places}
            key = category, test[places[0]].fingerprint, result.subject
            found.setdefault(key, []).append((result, columns))
    return [
        ComparedScenario(str(key[0]), _cells_by_variant(members)) for key, members in found.items()
    ]


def _cells_by_variant(
    members: Sequence[tuple[CellResult, dict[str, int]]],
) -> dict[str, ScenarioCell]:
    shared = [key for key in members[0][1] if all(key in columns for _, columns in members)]
    # Cells of one variant meet here if a swept key has changed only their training instances.
    twins = map_reduce(members, lambda each: each[0].cell.variant, lambda each: each[0].cell)
    varied = {variant: varied_keys(cells) for variant, cells in twins.items()}
    by_variant = {}
    for result, columns in members:
        cell = result.cell
        apart = {key: value for key, value in cell.swept.items() if key in varied[cell.variant]}
        name = " ".join([cell.variant, *spelled(apart)])
        by_variant[name] = ScenarioCell(result, [columns[key] for key in shared])
    return by_variant


def scenario_names(found: Sequence[ComparedScenario]) -> list[str]:
    """Name each scenario by what sets it apart from the others."""
    clauses = [[each.first.objective_name, *each.category.split(", ")] for each in found]
    if len(set(map(tuple, clauses))) < len(found):
        for parts, scenario in zip(clauses, found, strict=True):
            swept = scenario.first.cell.swept
            parts += spelled({key: swept[key] for key in swept if _tells_more(key, scenario)})
    common = set.intersection(*map(set, clauses)) if len(found) > 1 else set()
    names = [", ".join(c for c in parts if c and c not in common) or parts[0] for parts in clauses]
    seen: Counter[str] = Counter()
    for place, name in enumerate(names):
        seen[name] += 1
        if seen[name] > 1:
            names[place] = f"{name} ({seen[name]})"
    return names


def _tells_more(key: str, scenario: ComparedScenario) -> bool:
    leaf = key.rpartition(".")[2].replace("_", " ")
    is_told = key == "problem.objective" or (len(leaf) > 1 and leaf in scenario.category)
    return shapes_instances(key) and not is_told
