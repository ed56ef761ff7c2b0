"""Planning again: holds what an earlier plan has begun, and starts the search from the rest."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.errors import InputError, counted, require
from solvers.core.model import Solution
from solvers.files.headings.words import folded
from solvers.files.instances.labels import first_repeat, labels_of
from solvers.files.instances.routes import Routes
from solvers.files.table import Table
from solvers.files.values.numerals import Number
from solvers.jobshop.instance import NO_MACHINE, NOT_FIXED, JobShopInstance
from solvers.jobshop.schedule import ANY_MACHINE, placement, solution_of

_NEW = -1  # in place of a row of the earlier plan
_FINEST = 10**6  # a saved time is a float, which stands for a simple fraction


class EarlierPlan:
    """An earlier plan, matched to today's operations. `values` has the times of its columns."""

    def __init__(self, table: Table, routes: Routes, values: Mapping[str, list[Number]]) -> None:
        assert table.earlier_plan
        self._table, self._plan, self._routes = table, table.earlier_plan, routes
        self._operations = routes.operations()
        self._rows = self._matching_rows()
        starts = [Fraction(start).limit_denominator(_FINEST) for start in values["earlier_start"]]
        self.starts: list[Number] = [0 if row == _NEW else starts[row] for row in self._rows]
        self.freeze: Number = values.get("freeze", [0])[0]
        require(self.freeze >= 0, "--freeze is before the start")
        setups = values.get("earlier_setup", starts)
        began = [min(times) < self.freeze for times in zip(starts, setups, strict=True)]
        self.is_held = np.array([row != _NEW and began[row] for row in self._rows])
        self._machines = self._earlier_machines()
        self._require_whole_beginnings()

    def _matching_rows(self) -> list[int]:
        """Return each operation's row in the earlier plan, or _NEW."""
        columns = self._plan.columns
        jobs = labels_of(columns["name"])
        steps = labels_of(columns["step"]) if "step" in columns else ["1"] * len(jobs)
        # A spreadsheet's text may have been saved with a leading apostrophe.
        keys = [
            (job.lstrip("'"), folded(step.lstrip("'")))
            for job, step in zip(jobs, steps, strict=True)
        ]
        if repeat := first_repeat(enumerate(keys)):
            cause = "this step is in the plan twice; give a plan of one list"
            raise columns["name"].error(repeat[0], cause)
        row_of = {key: row for row, key in enumerate(keys)}
        rows = [row_of.get((job.lstrip("'"), folded(step)), _NEW) for job, step in self._operations]
        kept = len(rows) - rows.count(_NEW)
        require(
            kept,
            f"{self._plan.source}: this plan has none of the operations of {self._table.source}",
        )
        self._table.notes.append(
            f"{self._plan.source} has {kept:,} of these {counted(len(rows), 'operation')}, and "
            f"{len(jobs) - kept:,} that are no longer listed."
        )
        return rows

    def _earlier_machines(self) -> Ints:
        """Return each operation's machine in the earlier plan, if it can still run there."""
        routes, column = self._routes, self._plan.columns.get("machine")
        numbers = {folded(name): number for number, name in enumerate(routes.machines)}
        numbers["none"] = NO_MACHINE
        labels = labels_of(column) if column else []
        machines = np.full(len(self._rows), ANY_MACHINE)
        for operation, row in enumerate(self._rows):
            offered = routes.machine[routes.options[operation] : routes.options[operation + 1]]
            if labels and row != _NEW:
                machine = numbers.get(folded(labels[row].lstrip("'")))
            else:
                machine = offered[0] if len(offered) == 1 else None
            if machine in offered:
                machines[operation] = machine
            elif self.is_held[operation]:
                cause = "this has begun, but not on a machine that the list gives for it"
                raise (column or self._plan.columns["name"]).error(row, cause)
        return machines

    def _require_whole_beginnings(self) -> None:
        jobs = [job for job, _ in self._operations]
        for operation in (np.flatnonzero(self.is_held[1:] & ~self.is_held[:-1]) + 1).tolist():
            if jobs[operation] != jobs[operation - 1]:
                continue
            if self._rows[operation - 1] == _NEW:
                cause = f"this has begun, but job {jobs[operation]!r} now has a new step before it"
                raise self._plan.columns["name"].error(self._rows[operation], cause)
        # A set-up may have begun while its job had yet to start the step before.
        for operation in range(1, len(jobs)):
            if jobs[operation] == jobs[operation - 1] and not self.is_held[operation - 1]:
                self.is_held[operation] = False

    def rows_to_keep(self) -> list[int]:
        """Return the table's rows, but for the other options of operations that have begun."""
        routes = self._routes
        operation = np.repeat(np.arange(len(self._rows)), np.diff(routes.options))
        is_chosen = np.array(routes.machine) == self._machines[operation]
        return np.flatnonzero(~self.is_held[operation] | is_chosen).tolist()

    def held_in(
        self, shop: JobShopInstance, starts: Ints, freeze: int, second: float
    ) -> JobShopInstance:
        """Return the shop with all that has begun fixed, and with nothing else before `freeze`.

        `starts` and `freeze` are on its scale, where a start may be off by `second`.
        """
        if not freeze:
            return shop
        is_held, held = self.is_held, np.flatnonzero(self.is_held)
        given = np.zeros_like(starts) if shop.step_release is None else shop.step_release
        release = np.maximum(given, np.where(is_held, starts, freeze))
        sequence = self._in_order(shop, starts)
        placed = placement(replace(shop, step_release=release), sequence[is_held[sequence]])
        self._explain(shop, held, held[placed.start[held] > starts[held] + second])
        fixed = np.full_like(starts, NOT_FIXED) if shop.fixed_start is None else shop.fixed_start
        missed = np.flatnonzero(~is_held & (fixed != NOT_FIXED) & (fixed < freeze))
        if len(missed):
            raise InputError(
                f"{self._table.source}: {shop.step_names[missed[0]]} is fixed to start before "
                f"--freeze, but had not begun in {self._plan.source}"
            )
        # Set-ups need not wait for their jobs, so only downtime keeps them out of the past.
        free = np.zeros(shop.machines + 1, np.int64)
        np.maximum.at(free, shop.machine[placed.option[held]], placed.finish[held])
        past = np.array(
            [(m, at, freeze) for m, at in enumerate(free[:-1]) if at < freeze], np.int64
        ).reshape(-1, 3)
        downtime = past if shop.downtime is None else np.r_[shop.downtime, past]
        return replace(
            shop,
            step_release=release,
            fixed_start=np.where(is_held, placed.start, fixed),
            downtime=downtime if len(downtime) else None,
        )

    def _explain(self, shop: JobShopInstance, held: Ints, moved: Ints) -> None:
        self._table.notes.append(f"Held {counted(len(held), 'operation')} that had begun.")
        if len(moved):
            names = ", ".join(shop.step_names[operation] for operation in moved[:3])
            self._table.warnings.append(
                f"{counted(len(moved), 'operation')} that had begun must now start later than in "
                f"{self._plan.source}, as times or downtime have changed: {names}"
            )

    def _in_order(self, shop: JobShopInstance, starts: Ints) -> Ints:
        """Sort the operations by their earlier starts. New ones come last, or with their jobs."""
        is_new = np.array(self._rows) == _NEW
        is_a_new_job = np.minimum.reduceat(is_new, shop.first[:-1])[shop.job]
        keys = np.where(is_a_new_job, starts.max() + 1, np.where(is_new, 0, starts))
        by_job = np.split(keys, shop.first[1:-1])
        return np.argsort(np.concatenate([*map(np.maximum.accumulate, by_job)]), kind="stable")

    def as_a_start(self, shop: JobShopInstance, starts: Ints) -> Solution | None:
        """Return the earlier order and machines as a solution, unless it misses a fixed start."""
        is_on_offer = np.zeros(shop.operations, bool)
        is_on_offer[shop.operation[shop.machine == self._machines[shop.operation]]] = True
        machines = np.where(is_on_offer, self._machines, ANY_MACHINE)
        sequence = self._in_order(shop, starts)
        sequence = sequence[np.argsort(~self.is_held[sequence], kind="stable")]
        with suppress(InputError):
            return replace(solution_of(shop, sequence, machines=machines), method="previous")
        return None
