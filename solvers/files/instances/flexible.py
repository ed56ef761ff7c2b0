"""Builds a job shop, with all that its tables give it beyond a plain one."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints
from solvers.core.errors import InputError
from solvers.files.grid import is_nothing, quoted, text_of
from solvers.files.instances.downtime import MachineHours, listed_downtime
from solvers.files.instances.labels import labels_of
from solvers.files.instances.machines import MachineNumbers
from solvers.files.instances.routes import Routes
from solvers.files.instances.setups import SetupTable, setup_table
from solvers.files.limits import MAX_CELLS
from solvers.files.options import Options
from solvers.files.table import Table
from solvers.files.times.columns import Times
from solvers.files.values.numerals import Number, Numerals, read_cells, refuse_negative
from solvers.files.values.scaling import Scales
from solvers.jobshop.instance import NO_MACHINE, NOT_FIXED, JobShopInstance
from solvers.jobshop.schedule import Placement, setup_starts

# The columns that hold for an operation as a whole. A cell may be empty.
OF_AN_OPERATION = {"lag": "lag", "step_release": "release date", "fixed_start": "fixed start"}


class ShopParts:
    """The parts of a job shop that are read from a table, before they are scaled.

    `times` holds, by role, all that must go on the one scale of the list's times.
    """

    def __init__(self, table: Table, routes: Routes, read: Times, options: Options) -> None:
        self._table, self._routes, self._options = table, routes, options
        self._numbers = MachineNumbers(table, routes.machines)
        self._first_operation = np.searchsorted(routes.options, routes.first)
        self.is_fixed = np.zeros(len(routes.options) - 1, bool)
        values = read.values
        self.times = {"p": self._divided_by_speeds(values["p"])}
        for role in OF_AN_OPERATION:
            if role in values:
                self.times[role] = self._by_operation(role, values[role])
        if "r" in values and table.is_headed:
            self._split_releases(self._by_operation("r", values["r"]))
        self.setups: SetupTable | None = None
        if table.setups:
            self.setups = setup_table(table, values["setups"], routes.machine, self._with_setups)
            self.times["setups"] = self.setups.times
        self.hours_listed_until: Number | None = None
        down = listed_downtime(table, self._numbers, values, len(routes.machines))
        down += self._closed_hours(read, max((until for *_, until in down), default=0))
        self._down = [machine for machine, *_ in down]
        if down:
            self.times["downtime"] = [time for _, *span in down for time in span]

    def _with_setups(self, label: str) -> list[int]:
        return self._numbers.of_label(label, "set-ups are")

    def _divided_by_speeds(self, p: list[Number]) -> list[Number]:
        columns = self._table.machines.columns if self._table.machines else {}
        column = columns.get("speed")
        if not column:
            return p
        texts = [text_of(cell).removesuffix("%").strip() for cell in column.cells]
        numerals = Numerals(texts, self._options.decimal, self._table.decimal_point)

        def speed(cell: Any) -> Number:
            if isinstance(cell, str) and cell.endswith("%"):
                return Fraction(numerals.read(cell[:-1].strip()), 100)
            return 1 if is_nothing(cell) and self._table.is_headed else numerals.read(cell)

        speeds = read_cells(column, speed)
        refuse_negative(column, speeds, "a speed")
        if 0 in speeds:
            raise column.error(speeds.index(0), "a speed must be above 0")
        if self._table.is_headed and min(speeds) >= 10:
            self._table.warnings.append(
                f"divided the times by {column.name}, such as {quoted(column.cells[0])}; if that "
                "is per cent, write it with a per cent sign"
            )
        rows = zip(labels_of(columns["machine"]), speeds, strict=True)
        speed_of = {}
        for name, factor in rows:
            for machine in self._numbers.of_machine(name, "a speed is"):
                speed_of[machine] = factor
        pairs = zip(p, self._routes.machine, strict=True)
        return [
            Fraction(time) / speed_of[machine] if machine in speed_of else time
            for time, machine in pairs
        ]

    def _by_operation(self, role: str, values: list[Number]) -> list[Number]:
        """Return each operation's value, which may stand on one or more of its options' rows."""
        column, found = self._table.columns[role], []
        is_given = [not is_nothing(cell) for cell in column.cells]
        for first, end in pairwise(self._routes.options):
            rows = [row for row in range(first, end) if is_given[row]]
            for row in rows:
                if values[row] != values[rows[0]]:
                    what = OF_AN_OPERATION.get(role, "release date")
                    raise column.error(row, f"the options of an operation disagree on its {what}")
            found.append(values[rows[0]] if rows else 0)
        if role == "fixed_start":
            self.is_fixed = np.maximum.reduceat(is_given, self._routes.options[:-1])
        return found

    def _split_releases(self, releases: list[Number]) -> None:
        """Release a job with its first step. A later date holds back its own step alone."""
        firsts = self._first_operation
        self.times["r"] = [releases[operation] for operation in firsts[:-1]]
        jobs = np.repeat(np.arange(len(firsts) - 1), np.diff(firsts)).tolist()
        later = [
            release if release > self.times["r"][job] else 0
            for release, job in zip(releases, jobs, strict=True)
        ]
        if any(later):
            self.times["step_release"] = later
            self._table.notes.append("A release date on a later step holds back that step alone.")

    def _closed_hours(self, read: Times, last_downtime: Number) -> list[tuple[int, Number, Number]]:
        column = self._table.machines.columns.get("hours") if self._table.machines else None
        if column is None or all(map(is_nothing, column.cells)):
            return []
        times, rows = read.values | self.times, self._routes.options
        work = sum(max(times["p"][first:end]) for first, end in pairwise(rows))
        longest_setup = sum(max(times.get(role, [0])) for role in ("setup", "setups"))
        work += sum(times.get("lag", [])) + len(rows) * longest_setup
        dates = (
            max(times.get(role, [0])) for role in ("r", "step_release", "fixed_start", "freeze")
        )
        steps = int(np.diff(self._first_operation).max())
        hours = MachineHours(self._table, column, read, self._options)
        down, self.hours_listed_until = hours.downtime(
            self._numbers, work, max(*dates, min(last_downtime, 10 * work)), steps
        )
        return down

    def shop(
        self, name: str, arrays: Mapping[str, Ints], scales: Scales
    ) -> tuple[JobShopInstance, Ints]:
        """Build the instance from `times` as whole numbers. Also return each `p`'s set-up part."""
        routes = self._routes
        fields, within = self._setup_fields(arrays)
        for role in "lag", "step_release":
            if role in arrays and arrays[role].any():
                fields[role] = arrays[role]
        if self._down:
            fields["downtime"] = np.c_[self._down, arrays["downtime"].reshape(-1, 2)]
        if len(routes.options) <= len(routes.machine):
            fields["options"] = np.array(routes.options)
        if self.is_fixed.any() or self._table.earlier_plan:
            fields["step_names"] = [self._step_name(*each) for each in routes.operations()]
        p = arrays["p"] + within
        shop = JobShopInstance(
            name,
            first=self._first_operation,
            machine=self._machines(p, has_setups="setups" in fields),
            p=p,
            r=arrays.get("r", np.zeros_like(arrays["w"])),
            w=arrays["w"],
            d=arrays.get("d"),
            objective=self._options.objective,
            time_scale=scales.time,
            weight_scale=scales.weight,
            **fields,
        )
        if self.is_fixed.any():
            begins = before_own_setups(shop, arrays["fixed_start"], within, self.is_fixed)
            shop = replace(shop, fixed_start=np.where(self.is_fixed, begins, NOT_FIXED))
        return shop, within

    def _step_name(self, job: str, step: str) -> str:
        return f"job {job!r}" if self._table.has_one_step else f"step {step} of job {job!r}"

    def _machines(self, p: Ints, has_setups: bool) -> Ints:
        """Return each option's machine. In people's tables, work of no length waits for none."""
        machine = np.array(self._routes.machine)
        if self._table.is_headed and not has_setups and not p.all():
            for first, end in pairwise(self._routes.options):
                if NO_MACHINE not in machine[first:end] and not p[first:end].all():
                    machine[first + p[first:end].argmin()] = NO_MACHINE
        return machine

    def _setup_fields(self, arrays: Mapping[str, Ints]) -> tuple[dict[str, Any], Ints]:
        """Return the instance's set-ups, and by option the set-up that is part of the operation."""
        own_setup, firsts = (
            arrays.get("setup", np.zeros_like(arrays["p"])),
            self._routes.options[:-1],
        )
        family, tables = np.zeros(len(firsts), np.int64), np.zeros((1, 2, 1), np.int64)
        if self.setups:
            family = np.array(self.setups.family)[firsts]
            # An instance has the row of an idle machine first.
            tables = np.roll(arrays["setups"][self.setups.places], 1, axis=1)
        is_alike = np.array_equal(
            np.repeat(own_setup[firsts], np.diff(self._routes.options)), own_setup
        )
        if self._table.has_one_step and own_setup.any() and is_alike:
            # As in any list of jobs, it may run before its job arrives: so it joins the families'.
            kinds, kind = np.unique(np.c_[family, own_setup[firsts]], axis=0, return_inverse=True)
            if len(tables) * len(kinds) ** 2 < MAX_CELLS:
                rows = np.append(0, kinds[:, 0] + 1)
                tables = tables[:, rows][:, :, kinds[:, 0]] + kinds[:, 1]
                return {"family": kind.ravel(), "setups": tables}, np.zeros_like(own_setup)
        if own_setup.any():
            self._table.notes.append(
                "An operation's set-up begins once its job has reached the machine."
            )
        fields = {"family": family, "setups": tables} if self.setups else {}
        return fields, own_setup


def before_own_setups(
    shop: JobShopInstance, starts: Ints, within: Ints, matters: NDArray[np.bool_]
) -> Ints:
    """Return when operations must begin for their work to start at these times, after set-ups."""
    at = starts[shop.operation]
    by_option = Placement(np.arange(len(at)), np.where(matters[shop.operation], within, 0), at, at)
    begins = setup_starts(shop, by_option)
    earliest = np.minimum.reduceat(begins, shop.first_option[:-1])
    latest = np.maximum.reduceat(begins, shop.first_option[:-1])
    faulty = np.flatnonzero((earliest < 0) | (earliest != latest))
    if len(faulty):
        operation = faulty[0]
        if earliest[operation] < 0:
            cause = "leaves no time for its set-up"
        else:
            cause = "needs one machine, as its set-ups differ"
        raise InputError(f"{shop.name}: the fixed start of {shop.step_names[operation]} {cause}")
    return earliest
