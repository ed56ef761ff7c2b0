"""A cell's results, gathered from the journal into arrays. Values are in the files' units."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
from more_itertools import map_reduce, roundrobin
from numpy.typing import NDArray

from gp.problems import problem_of
from solvers.core.arrays import Floats
from solvers.core.model import Instance
from sweep.planning.cell import Cell, Run
from sweep.results.measures import Measures, mado, measure
from sweep.results.trade_offs import TradeOffs, share_a_box
from sweep.store.journal import Journal
from sweep.store.records import OptimumRecord, RunRecord

_UNKNOWN = OptimumRecord(value=math.nan, proved=False, rules={})


@dataclass(frozen=True, eq=False)
class SplitResult:
    """A cell's values on one split, beside the optima and the baselines."""

    instances: Sequence[Instance]
    values: Floats  # a row per run, a column per instance; NaN where a run failed
    optima: Floats  # the best value known, where not `proved`
    proved: NDArray[np.bool_]
    baselines: dict[str, Floats]

    @property
    def size(self) -> int | None:
        """The number of jobs, if all instances share it."""
        sizes = {instance.n for instance in self.instances}
        return sizes.pop() if len(sizes) == 1 else None

    @property
    def mados(self) -> Floats:
        """The MADO of each run."""
        return mado(self.values, self.optima)


class CellResult:
    """The results of one cell on each split.

    It holds numbers only. Programs and histories stay in the journal until `records` reads them.
    """

    def __init__(self, cell: Cell, journal: Journal) -> None:
        self.cell = cell
        self._journal = journal
        self.splits = {split: self._references(jobs) for split, jobs in cell.splits.items()}
        self.finished_runs = 0
        self.seconds = 0.0
        self.processor_seconds: list[float] = []  # of each run that has recorded them
        self.sizes: list[int] = []  # of each run's program
        self.evaluations = 0
        # How the time limit cut a rule short, by the run's number and its test instance's column.
        self.cut_short: dict[tuple[int, int], str] = {}
        # The run of a trained method that was chosen, without a look at the test split.
        self.selected: int | None = None
        self.program: str | None = None
        self._selected_rank = (math.inf, math.inf)
        for run, record in self.records():
            self._take(run, record)
        for split in self.splits.values():
            np.fmin(split.optima, np.fmin.reduce(split.values), out=split.optima)

    def records(self) -> Iterator[tuple[Run, RunRecord]]:
        """Yield each finished run with its record from the journal."""
        rotates = self.cell.method.settings.get("gp", {}).get("rotate")
        for run in self.cell.runs():
            if record := self._journal.run(run.task.key):
                if rotates:  # earlier releases stored a minimum over different instances
                    record.get("history", {}).pop("best_so_far", None)
                yield run, record

    def run_means(self, columns: Sequence[int] | slice = slice(None)) -> Floats:
        """Return the mean value of each finished run, on all test instances or on these."""
        means = self.splits["test"].values[:, columns].mean(axis=1)
        return means[~np.isnan(means)]

    @property
    def best_hand_made_value(self) -> float | None:
        """The least mean of a hand-made rule on the test instances, if positive and finite."""
        means = (float(values.mean()) for values in self.splits["test"].baselines.values())
        least = min(means, default=math.inf)
        return least if 0 < least < math.inf else None

    @cached_property
    def subject(self) -> tuple[object, ...]:
        """What the cell's values measure. Only cells with the same subject can be compared.

        Two problems of a user's both have a cost, but not the same one.
        """
        first: Any = self.cell.splits.instances[0]
        target = first.definition.target if self.is_users else None
        return self.cell.objective, *self.cell.method.objectives, target

    @cached_property
    def trade_offs(self) -> TradeOffs | None:
        """The fronts of the runs, or None unless the problem has several objectives."""
        objectives = self.cell.method.objectives
        if not objectives:
            return None
        test, fronts = self.cell.splits.test, {}
        runs = map_reduce(self.records(), lambda each: each[0].number, lambda each: each[1])
        for number, records in runs.items():
            if self.cell.trains:
                fronts[number] = np.array(
                    [record["means"]["test"] for record in records[0]["trade_offs"]]
                )
            elif len(records) == len(test):
                fronts[number] = np.mean([record["objective_values"] for record in records], 0)[
                    None
                ]
        found = (self._journal.optimum(self.cell.optimum_task(jobs).key) for jobs in test)
        rules = [each["rule_values"] for each in found if each]
        names = self.splits["test"].baselines
        hand_made = {name: np.mean([each[name] for each in rules], axis=0) for name in names}
        return TradeOffs.of(fronts, hand_made, len(objectives))

    def reported_values(self, split: str) -> Floats:
        """Return the rows of values that represent the cell on a split.

        That is the selected run's row if the method trains, and else every run's.
        """
        values = self.splits[split].values
        return values if self.selected is None else values[self.selected - 1 : self.selected]

    def test_value(self, run: Run) -> float:
        """Return a run's value on its instance or, if it trains, its mean on the test split."""
        if "test" not in self.splits:
            return math.nan
        row = self.splits["test"].values[run.number - 1]
        return float(row.mean() if run.column is None else row[run.column])

    def measures(self, split: str) -> Measures | None:
        """Compute the measures on a split, or return None if failed runs leave it incomplete."""
        values = self.reported_values(split)
        return None if np.isnan(values).any() else measure(values, self.splits[split].optima)

    @property
    def selection_split(self) -> str:
        """The split on which the cell's best run is chosen."""
        return self.cell.settings.select if self.cell.splits.validation else "train"

    @property
    def selection_key(self) -> tuple[str, ...]:
        """The fingerprints of the instances on which the best run is chosen."""
        return tuple(jobs.fingerprint for jobs in self.splits[self.selection_split].instances)

    @property
    def selection_value(self) -> float:
        """The selected run's total on the split that selected it."""
        return float(self.reported_values(self.selection_split).sum())

    @property
    def objective_name(self) -> str:
        """The name of the objective in tables."""
        return self.cell.objective.label

    @cached_property
    def has_reference(self) -> bool:
        """Whether anything can seek optima here. If not, hand-made rules are the measure."""
        instance = self.cell.splits.instances[0]
        return problem_of(instance).has_reference(instance)

    @property
    def is_users(self) -> bool:
        """Whether the problem is a user's own."""
        return problem_of(self.cell.splits.instances[0]).is_users

    @property
    def proved(self) -> bool:
        """Whether the optimum of every instance is proved."""
        return all(split.proved.all() for split in self.splits.values())

    @cached_property
    def mean_curves(self) -> dict[str, Floats]:
        """Each per-generation figure, averaged over the runs that reached that generation."""
        curves: defaultdict[str, list[Floats]] = defaultdict(list)
        for _, record in self.records():
            for name, curve in record.get("history", {}).items():
                curves[name].append(np.array(curve))
        return {name: np.nanmean(padded(rows), axis=0) for name, rows in curves.items()}

    def _references(self, instances: Sequence[Instance]) -> SplitResult:
        keys = (self.cell.optimum_task(instance).key for instance in instances)
        found = [self._journal.optimum(key) or _UNKNOWN for key in keys]
        scales = np.array([instance.value_scale for instance in instances], float)
        baselines = {
            name: np.array([each["rules"][name] for each in found]) / scales
            for name in found[0]["rules"]
            if all(name in each["rules"] for each in found)
        }
        return SplitResult(
            instances,
            values=np.full((self.cell.repeats, len(instances)), np.nan),
            optima=np.array([each["value"] for each in found]) / scales,
            proved=np.array([each["proved"] for each in found]),
            baselines=baselines,
        )

    def _take(self, run: Run, record: RunRecord) -> None:
        self.finished_runs += 1
        self.seconds += record["seconds"]
        self.evaluations += record["evaluations"]
        if "processor_seconds" in record:
            self.processor_seconds.append(record["processor_seconds"])
        if "size" in record:
            self.sizes.append(record["size"])
        if run.column is not None:
            test = self.splits["test"]
            value = record["value"] / test.instances[run.column].value_scale
            test.values[run.number - 1, run.column] = value
            test.proved[run.column] |= record["proved"]
            if "cut_short" in record:
                self.cut_short[run.number, run.column] = record["cut_short"]
            return
        for name, split in self.splits.items():
            scales = [instance.value_scale for instance in split.instances]
            split.values[run.number - 1] = np.divide(record["values"][name], scales)
        rank = (record["fitness"][self.selection_split], record["size"])
        if rank < self._selected_rank:
            self._selected_rank, self.selected, self.program = rank, run.number, record["program"]


def gather(cells: Sequence[Cell], journal: Journal) -> list[CellResult]:
    """Read each cell's results, and measure them against the best value that any cell found."""
    results = [CellResult(cell, journal) for cell in cells]
    splits = [split for result in results for split in result.splits.values()]
    best: dict[str, tuple[float, bool]] = {}
    for split in splits:
        for instance, value, proved in zip(
            split.instances, split.optima, split.proved, strict=True
        ):
            known, was_proved = best.get(instance.fingerprint, (np.nan, False))
            best[instance.fingerprint] = (np.fmin(known, value), was_proved or proved)
    for split in splits:
        for column in np.flatnonzero(~split.proved).tolist():
            split.optima[column], split.proved[column] = best[split.instances[column].fingerprint]
    for rivals in with_the_same_objectives(results):
        share_a_box([each.trade_offs for each in rivals if each.trade_offs])
    return results


def with_the_same_objectives(results: Sequence[CellResult]) -> list[list[CellResult]]:
    """Group the cells that have several objectives by those and by their test instances."""
    several = (result for result in results if result.cell.method.objectives)
    return list(map_reduce(several, lambda cell: (cell.subject, tested_on(cell))).values())


def tested_on(result: CellResult) -> tuple[str, ...]:
    """Return the fingerprints of a cell's test instances, in their order."""
    return tuple(jobs.fingerprint for jobs in result.cell.splits.test)


def ranked_trained(results: Sequence[CellResult]) -> list[CellResult]:
    """Rank the trained cells: the best on each selection set, then each second best, and so on.

    Rules that were selected on different instances are not ranked against each other.
    """
    sets = map_reduce((each for each in results if each.program), lambda each: each.selection_key)
    ranked = (sorted(cells, key=lambda each: each.selection_value) for cells in sets.values())
    return list(roundrobin(*ranked))


def best_trained(results: Sequence[CellResult]) -> CellResult | None:
    """Return the best of the cells that train, if there is any."""
    return next(iter(ranked_trained(results)), None)


def unproved_count(results: Sequence[CellResult]) -> int:
    """Count the distinct instances that have a best known value in place of a proved optimum."""
    searched = (each for each in results if each.has_reference and not each.is_users)
    splits = (split for each in searched for split in each.splits.values())
    return len({jobs.fingerprint for s in splits for jobs in compress(s.instances, ~s.proved)})


def marked_if_cut_short(name: str, results: Sequence[CellResult]) -> str:
    """Add a mark to the name of these cells' row, if the time limit cut their rule short."""
    return f"{name} (cut short)" if any(result.cut_short for result in results) else name


def caveats(results: Sequence[CellResult]) -> list[str]:
    """Return the sentences that must go with these results."""
    methods = (result.cell.method for result in results)
    found = list(dict.fromkeys(f"{each.name} is {each.caveat}." for each in methods if each.caveat))
    if any(result.is_users and result.has_reference for result in results):
        found.append("The best known value is the problem's own reference, unless a rule beat it.")
    return found


def padded(curves: Sequence[Floats]) -> Floats:
    """Stack curves as the rows of one array. NaN pads a curve that a time limit cut short."""
    rows = np.full((len(curves), max(map(len, curves))), np.nan)
    for row, curve in zip(rows, curves, strict=True):
        row[: len(curve)] = curve
    return rows


def by_test_set(results: Iterable[CellResult]) -> list[list[CellResult]]:
    """Group the cells that were tested on the same instances, in the same order."""
    return list(map_reduce(results, tested_on).values())


def value_by_instance(result: CellResult) -> Floats:
    """Return a cell's value on each test instance: the selected run's, or the mean of the runs."""
    return result.reported_values("test").mean(axis=0)
