"""Reads what a flexible job shop has beyond a plain one, and adds it to the instance."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import chain, pairwise
from typing import Any

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.errors import require
from solvers.files.grid import Column, Resources, Table, quoted
from solvers.files.headings.header import listing
from solvers.files.headings.words import folded
from solvers.files.instances.routes import Routes
from solvers.files.instances.setups import setup_table
from solvers.files.values.numerals import Number, Numerals, read_cells, refuse_negative
from solvers.jobshop.instance import NO_MACHINE, NOT_FIXED

# The columns that hold for an operation as a whole. A cell may be empty.
OF_AN_OPERATION = {"lag": "lag", "step_release": "release date", "fixed_start": "fixed start"}


class FlexibleParts:
    """`times` holds, by role, all that must go on the one scale of the list's times."""

    def __init__(
        self,
        table: Table,
        resources: Resources,
        routes: Routes,
        numerals: Numerals,
        p: list[Number],
    ) -> None:
        self._table, self._routes, self._numerals = table, routes, numerals
        self._rows = routes.options[:-1]
        self._numbers = {folded(name): number for number, name in enumerate(routes.machines)}
        self._family: list[int] = []
        self._down: list[int] = []
        self.times = {"p": p}
        self._refuse_repeated_machines()
        for role in filter(table.columns.__contains__, OF_AN_OPERATION):
            self.times[role] = self._read(
                table.columns[role].pick(self._rows), OF_AN_OPERATION[role]
            )
        if resources.speeds:
            self._divide_by_speeds(*resources.speeds)
        if resources.downtime:
            self._read_downtime(*resources.downtime)
        if resources.setups:
            self._read_setups(resources)

    def fields(self, arrays: Mapping[str, Ints]) -> dict[str, Any]:
        """Those of the instance, given `times` as whole numbers."""
        routes = self._routes
        fields = {role: arrays[role] for role in OF_AN_OPERATION if role in arrays}
        fields["first"] = np.searchsorted(routes.options, routes.first)
        fields["options"] = np.array(routes.options)
        if "fixed_start" in fields:
            cells = self._table.columns["fixed_start"].pick(self._rows).cells
            is_free = [cell == "" for cell in cells]
            fields["fixed_start"] = np.where(is_free, NOT_FIXED, fields["fixed_start"])
        if self._down:
            fields["downtime"] = np.c_[self._down, arrays["downtime"].reshape(2, -1).T]
        if self._family:
            width = max(self._family) + 1
            # An instance has the row of an idle machine first.
            fields["setups"] = np.roll(arrays["setups"].reshape(-1, width + 1, width), 1, axis=1)
            fields["family"] = np.array(self._family)[self._rows]
        return fields

    def _read(self, column: Column, what: str) -> list[Number]:
        values = read_cells(column, lambda cell: 0 if cell == "" else self._numerals.read(cell))
        refuse_negative(column, values, f"a {what}")
        return values

    def _refuse_repeated_machines(self) -> None:
        column, machine = self._table.columns["machine"], self._routes.machine
        for first, end in pairwise(self._routes.options):
            for row in range(first + 1, end):
                if machine[row] in machine[first:row]:
                    raise column.error(row, f"an operation has {quoted(column.cells[row])} twice")

    def _machines(self, names: Sequence[str], what: str) -> list[int]:
        """The numbers of these machines. A misspelt name must not go unnoticed."""
        unknown = [name for name in dict.fromkeys(names) if folded(name) not in self._numbers]
        require(
            not unknown,
            f"{self._table.source}: {what} given for {listing(unknown)}, on which no operation can "
            f"run; the machines are {listing(self._routes.machines)}",
        )
        return [self._numbers[folded(name)] for name in names]

    def _divide_by_speeds(self, names: Sequence[str], column: Column) -> None:
        speeds = self._read(column, "speed")
        if 0 in speeds:
            raise column.error(speeds.index(0), "a speed must be above 0")
        speed_of = dict(zip(self._machines(names, "a speed is"), speeds, strict=True))
        rows = zip(self.times["p"], self._routes.machine, strict=True)
        self.times["p"] = [Fraction(p) / speed_of.get(machine, 1) for p, machine in rows]

    def _read_downtime(self, names: Sequence[str], starts: Column, finishes: Column) -> None:
        self._down = self._machines(names, "downtime is")
        since, until = self._read(starts, "time"), self._read(finishes, "time")
        for row in range(len(since)):
            if until[row] < since[row]:
                raise finishes.error(row, "a downtime cannot finish before it starts")
        self.times["downtime"] = since + until

    def _read_setups(self, resources: Resources) -> None:
        names = [name for name in resources.setups if name is not None]
        numbers = dict(zip(names, self._machines(names, "set-ups are"), strict=True))
        tables = {}
        for name, pairs in resources.setups.items():
            found = setup_table(self._table, pairs, self._read(pairs.times, "set-up"))
            tables[NO_MACHINE if name is None else numbers[name]] = found.times
            self._family = found.family
        others = tables.get(NO_MACHINE, [0] * len(found.times))
        machines = range(len(self._numbers) if names else 1)
        self.times["setups"] = [*chain.from_iterable(tables.get(it, others) for it in machines)]
