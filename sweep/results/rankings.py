"""Rankings of cells and hand-made rules, on all the test instances that they share."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from more_itertools import all_equal, map_reduce

from gp.problems import problem_of
from solvers.core.arrays import Floats
from solvers.core.model import Instance
from sweep.planning.names import leaf_of, shapes_instances, show_value, varied_keys
from sweep.results.cells import (
    CellResult,
    SplitResult,
    by_test_set,
    marked_if_cut_short,
    tested_on,
    value_by_instance,
)

MOST_FOR_ALL_PAIRS = 5


class Competitor(NamedTuple):
    """A method or a hand-made rule in a ranking, with its value on each test instance."""

    name: str
    values: Floats  # one for each instance
    cells: Sequence[CellResult] = ()  # one for each test set, unless it is only a baseline
    is_baseline: bool = False

    @property
    def trains(self) -> bool:
        """Whether the competitor is a learner."""
        return bool(self.cells) and self.cells[0].cell.trains


@dataclass(frozen=True, eq=False)
class Ranking:
    """Methods and hand-made rules that met the same test instances, ranked by mean value.

    Each row of `grid` is one method with its settings, and each column one test set.
    """

    grid: Mapping[str, Sequence[CellResult]]

    @classmethod
    def of(cls, results: Sequence[CellResult]) -> "Ranking":
        """Rank complete cells. A method that did not meet every test set is left out."""
        sets = by_test_set(results)
        keys = {key for cells in sets for key in _varied(cells)}
        if len(sets) > 1:
            keys |= {key for key in _varied(results) if not shapes_instances(key)}
        name_of = _name if all_equal(result.cell.part for result in results) else _name_in_parts
        named = [{name_of(result, keys): result for result in cells} for cells in sets]
        shared = [name for name in named[0] if all(name in each for each in named)]
        if not shared:
            return cls.of(max(sets, key=len))
        return cls({name: [each[name] for each in named] for name in shared})

    @property
    def first(self) -> CellResult:
        """The first cell, which stands for all of them in its objective and its problem."""
        return next(iter(self.grid.values()))[0]

    @cached_property
    def instances(self) -> list[Instance]:
        """The test instances that all competitors have met."""
        every = [jobs for test in self._tests for jobs in test.instances]
        return [every[column] for column in self._columns]

    @cached_property
    def optima(self) -> Floats:
        """The optimum of each test instance."""
        return self.joined([test.optima for test in self._tests])

    @property
    def proved(self) -> bool:
        """Whether the optimum of every test instance is proved."""
        return all(test.proved.all() for test in self._tests)

    @cached_property
    def competitors(self) -> list[Competitor]:
        """The cells, and then the baselines that are not among the cells."""
        rules = {
            rule: self.joined([test.baselines[rule] for test in self._tests])
            for rule in self._tests[0].baselines
            if all(rule in test.baselines for test in self._tests)
        }
        swept = []
        for name, cells in self.grid.items():
            values, is_rule = (
                self.joined(list(map(value_by_instance, cells))),
                all(map(is_baseline, cells)),
            )
            swept.append(Competitor(marked_if_cut_short(name, cells), values, cells, is_rule))
        taken = {
            competitor.cells[0].cell.method.name for competitor in swept if competitor.is_baseline
        }
        return swept + [
            Competitor(r.upper(), v, (), True) for r, v in rules.items() if r not in taken
        ]

    @cached_property
    def ranked(self) -> list[Competitor]:
        """The competitors in order of their mean value, the least first."""
        return sorted(self.competitors, key=lambda competitor: competitor.values.mean())

    @cached_property
    def shortlist(self) -> list[Competitor]:
        """The competitors from best to worst, with only the trained rule that validation chooses.

        Two trained rules differ by the luck of their runs, which says nothing of their settings.
        """
        trained = [competitor for competitor in self.competitors if competitor.trains]
        if all_equal([each.selection_key for each in competitor.cells] for competitor in trained):
            trained.sort(
                key=lambda competitor: sum(each.selection_value for each in competitor.cells)
            )
        else:
            trained.sort(key=lambda competitor: competitor.values.mean())
        return [
            competitor
            for competitor in self.ranked
            if not competitor.trains or competitor is trained[0]
        ]

    @property
    def leader(self) -> Competitor:
        """The best cell on the shortlist."""
        return next(competitor for competitor in self.shortlist if competitor.cells)

    def run_means(self, competitor: Competitor) -> Floats:
        """Return a competitor's mean value for each run that finished on every test set."""
        runs = [result.splits["test"].values for result in competitor.cells]
        means = self.joined([each[: min(map(len, runs))] for each in runs]).mean(axis=1)
        return means[~np.isnan(means)]

    @cached_property
    def categories(self) -> dict[str, list[int]]:
        """The columns of each family or scenario, named by what sets it apart from the others."""
        found = map_reduce(enumerate(self.instances), lambda x: category(x[1]), lambda x: x[0])
        clauses = {name: name.split(", ") for name in found}
        common = set.intersection(*map(set, clauses.values())) if len(found) > 1 else set()
        return {
            ", ".join(each for each in clauses[name] if each not in common) or name: columns
            for name, columns in found.items()
        }

    def pairs(self, ranked: Sequence[Competitor] = ()) -> Iterator[tuple[Competitor, Competitor]]:
        """Yield the pairs to test, among all competitors or these. A cell is first in each."""
        best, *others = cells = [
            competitor for competitor in ranked or self.ranked if competitor.cells
        ]
        yield from ((best, competitor) for competitor in self.competitors if not competitor.cells)
        if len(cells) <= MOST_FOR_ALL_PAIRS:
            yield from itertools.combinations(cells, 2)
        else:
            yield from ((best, other) for other in others)

    def joined(self, by_set: Sequence[Floats]) -> Floats:
        """Join arrays that have the columns of each test set into one with those of `instances`."""
        return np.concatenate(by_set, axis=-1)[..., self._columns]

    @cached_property
    def _tests(self) -> list[SplitResult]:
        return [result.splits["test"] for result in next(iter(self.grid.values()))]

    @cached_property
    def _columns(self) -> list[int]:
        """The columns to keep of the joined test sets. An instance that two share counts once."""
        seen: set[str] = set()
        is_new = []
        for test in self._tests:
            is_new += [jobs.fingerprint not in seen for jobs in test.instances]
            seen |= {jobs.fingerprint for jobs in test.instances}
        return np.flatnonzero(is_new).tolist()


def rankings(results: Sequence[CellResult]) -> dict[str, Ranking]:
    """Make a ranking for each part of an experiment, objective and user's problem.

    Each is named by what sets it apart. Parts that were tested on the same instances count as one.
    """
    parts = map_reduce(
        (cell for cell in results if cell.measures("test")), lambda result: result.cell.part
    )
    found = {}
    for names in map_reduce(parts, lambda part: frozenset(map(tested_on, parts[part]))).values():
        members = [result for part in names for result in parts[part]]
        title = "" if len(names) == len(parts) > 1 else ", ".join(names)
        groups = map_reduce(members, lambda cell: (cell.subject, *cell.splits["test"].baselines))
        for cells in groups.values():
            apart = _settings(cells[0], _varied(members) - _varied(cells) - {"method"})
            found[" ".join(filter(None, [title, *apart]))] = Ranking.of(cells)
    return found


def is_baseline(result: CellResult) -> bool:
    """Return whether the cell is one of the hand-made rules that tables show in any case."""
    values = result.splits["test"].baselines.get(result.cell.method.name)
    return values is not None and np.array_equal(values, value_by_instance(result))


def category(instance: Instance) -> str:
    """Name the family or scenario that an instance belongs to."""
    return problem_of(instance).category(instance)


def _varied(results: Sequence[CellResult]) -> set[str]:
    return varied_keys([result.cell for result in results])


def _name_in_parts(result: CellResult, keys: set[str]) -> str:
    return " ".join([result.cell.variant, *_settings(result, set(filter(shapes_instances, keys)))])


def _name(result: CellResult, keys: set[str]) -> str:
    if keys >= result.cell.swept.keys():
        return label(result)
    return " ".join([_method_and_settings(result)[0], *_settings(result, keys - {"method"})])


def label(result: CellResult) -> str:
    """Label a cell without its part of the experiment, and with its method's caveat."""
    return " ".join(filter(None, _method_and_settings(result)))


def label_on_any_instances(result: CellResult) -> str:
    """Label a cell so that cells which differ only in their instances share the label."""
    keys = {key for key in result.cell.swept if not shapes_instances(key)}
    return " ".join([result.cell.method.label, *_settings(result, keys - {"method"})])


def _method_and_settings(result: CellResult) -> tuple[str, str]:
    cell = result.cell
    name, _, settings = cell.label.removeprefix(f"{cell.part}: ").partition(" ")
    return name + cell.method.label.removeprefix(cell.method.name), settings


def _settings(result: CellResult, keys: set[str]) -> list[str]:
    swept = result.cell.swept
    return [f"{leaf_of(key)}={show_value(swept[key])}" for key in swept if key in keys]
