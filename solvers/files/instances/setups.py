"""Turns pairs of set-ups into a full table for the families that the jobs have."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints
from solvers.core.errors import InputError, require
from solvers.files.grid import quoted
from solvers.files.headings.header import listing
from solvers.files.headings.words import folded
from solvers.files.instances.labels import labels_of
from solvers.files.limits import MAX_FAMILIES, check_cell_count
from solvers.files.table import Table
from solvers.files.tables.setups.families import keyed_column
from solvers.files.tables.setups.labels import is_any, is_idle
from solvers.files.values.numerals import Number

# In place of a family's number. As indices, the first two are a table's last rows and columns.
_IDLE, _ANY, _UNUSED = -1, -2, -3
_NOT_GIVEN = -1

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class SetupTable:
    """The set-ups between all families, for each machine.

    `places[m, a, b]` is where machine m's set-up from family a to b stands among `times`. The last
    row is for an idle machine, and a single table serves all machines.
    """

    family: list[int]  # by row
    places: Ints
    times: list[Number]


def setup_table(
    table: Table,
    times: list[Number],
    machine_of_row: Sequence[int] = (),
    machines_named: Callable[[str], list[int]] = lambda _: [],
) -> SetupTable:
    """Build the full table of set-ups for the families that the jobs have.

    `times` are the values of the table's different set-ups. The other arguments are for a job shop.
    """
    families = _Families(table, times)
    pairs, count = families.pairs, len(families.names)
    runs_on = np.ones((1, count), bool)
    if machine_of_row:
        runs_on = np.zeros((max(machine_of_row) + 2, count), bool)
        runs_on[machine_of_row, families.family] = True
        runs_on = runs_on[:-1] & families.is_named  # the last row was that of no machine
    if pairs.machine is None or not machine_of_row:
        needed = np.ones((count, count), bool) if not machine_of_row else runs_on.T @ runs_on
        places = [families.completed(families.given(None), needed, "")]
    else:
        check_cell_count(pairs.source, len(runs_on) * count**2)
        places = _by_machine(families, runs_on, machines_named)
    # A place of -1 stands for no set-up, and so for this last time.
    every, is_used = [*times, 0], np.zeros(len(times) + 1, bool)
    tables = np.array(places)
    is_used[tables] = True
    renumbered = np.cumsum(is_used) - 1
    used = [every[place] for place in np.flatnonzero(is_used).tolist()]
    return SetupTable(families.family, renumbered[tables], used)


def _by_machine(
    families: "_Families", runs_on: Mask, machines_named: Callable[[str], list[int]]
) -> list[Ints]:
    """Return a table for each machine, whose own set-ups replace those for all, pair by pair."""
    pairs = families.pairs
    assert pairs.machine is not None
    keys = np.unique(pairs.machine).tolist()
    for_all = [key for key in keys if pairs.keys[key] == "" or is_any(pairs.keys[key])]
    members = {key: machines_named(pairs.keys[key]) for key in keys if key not in for_all}
    shared, places = families.given(np.isin(pairs.machine, for_all)), []
    for machine, has_family in enumerate(runs_on):
        # Those of a group come before those of one of its machines, which then replace them.
        applying = [key for key in members if machine in members[key]]
        applying.sort(key=lambda key: -len(members[key]))
        given = shared
        for key in applying:
            further = families.given(pairs.machine == key)
            given = np.where(further == _NOT_GIVEN, given, further)
        needed = np.outer(has_family, has_family) & bool(applying or for_all)
        places.append(
            families.completed(
                given, needed, f" on {pairs.keys[applying[-1]]!r}" if applying else ""
            )
        )
    return places


class _Families:
    """The families of a table's rows, and what the keys of its set-ups stand for."""

    def __init__(self, table: Table, times: list[Number]) -> None:
        assert table.setups
        self._table, self.pairs, self._times = table, table.setups, times
        labels = labels_of(keyed_column(table))
        keys = list(dict.fromkeys([*self.pairs.sources, *self.pairs.targets]))
        # Case and spacing count only where both the jobs and the set-ups tell keys apart by them.
        spelling: Callable[[str], str] = str if _has_twins(labels) and _has_twins(keys) else folded
        numbers: dict[str, int] = {}
        self.family = [numbers.setdefault(spelling(label), len(numbers)) for label in labels]
        require(
            len(numbers) <= MAX_FAMILIES,
            f"{self.pairs.source}: more than the limit of {MAX_FAMILIES:,} families, or jobs with "
            "set-ups",
        )
        first_spelling = dict(zip(reversed(self.family), reversed(labels), strict=True))
        self.names = [first_spelling[number] for number in range(len(numbers))]
        self.is_named = np.array([name != "" for name in self.names])
        numbers.pop("", None)
        meanings = self._meanings({key: numbers.get(spelling(key), _special(key)) for key in keys})
        meaning = np.array([meanings.get(key, _UNUSED) for key in self.pairs.keys], np.int32)
        self._before, self._after = meaning[self.pairs.before], meaning[self.pairs.after]
        # Equal times, such as 5 and 5.0, get one number.
        first_of: dict[Number, int] = {}
        alike = [first_of.setdefault(time, place) for place, time in enumerate(times)]
        self._time = np.array(alike, np.int32)[self.pairs.time]

    def _meanings(self, index: dict[str, int]) -> dict[str, int]:
        table, source = self._table, self.pairs.source
        if "" in self.pairs.sources:  # then "None" or "Start" is a family that no job has
            index = {
                key: _UNUSED if number == _IDLE and key else number for key, number in index.items()
            }
        has_no_idle = "family" not in table.columns and _IDLE not in index.values()
        if has_no_idle and index.get("0") == _UNUSED:
            index["0"] = _IDLE
            table.warnings.append(f"took 0 in {source} for an idle machine, as no job is 0")
        if unused := [key for key, meaning in index.items() if meaning == _UNUSED]:
            table.notes.append(f"No job needs the set-ups of {listing(unused)}.")
        return index

    def given(self, chosen: Mask | None) -> Ints:
        """Return the times that these pairs give, with a row for each family and one for idle."""
        is_used = (self._before != _UNUSED) & (self._after != _UNUSED)
        at = np.flatnonzero(is_used if chosen is None else is_used & chosen).astype(np.int32)
        before, after, count = self._before[at], self._after[at], len(self.names)
        first = np.full((count + 2, count + 2), len(is_used), np.int32)
        np.minimum.at(first, (before, after), at)
        first[first == len(is_used)] = _NOT_GIVEN
        differing = np.flatnonzero(self._time[first[before, after]] != self._time[at])
        if len(differing):
            place = differing[0]
            raise self._contradiction(int(at[place]), int(first[before[place], after[place]]))
        if any(self._times[time] for time in self._time[at[after == _IDLE]].tolist()):
            source = self.pairs.source
            self._table.warnings.append(
                f"ignored the times in {source} for after a machine's last job"
            )
        times = np.where(first == _NOT_GIVEN, _NOT_GIVEN, self._time[first])
        return _with_wildcards(times, count)

    def _contradiction(self, at: int, first: int) -> InputError:
        column = self.pairs.as_given()
        return column.error(
            at,
            f"the set-up {self.pairs.between(at)} is {quoted(column.cells[at])} here, but "
            f"{quoted(column.cells[first])} in {column.row(first)}",
        )

    def completed(self, given: Ints, needed: Mask, where: str) -> Ints:
        """Check that every needed set-up is given, and return the table.

        Only two may be left out: within a family, and on an idle machine.
        """
        table, names, source = self._table, self.names, self.pairs.source
        is_missing = (given[:-1] == _NOT_GIVEN) & needed & ~np.eye(len(names), dtype=bool)
        if missing := np.argwhere(is_missing)[:3].tolist():
            listed = ", nor ".join(f"from {names[a]!r} to {names[b]!r}" for a, b in missing)
            unlisted = int(is_missing.sum()) - 3
            more = f", and {unlisted:,} more" if unlisted > 0 else ""
            raise InputError(
                f"{source}: there is no set-up {listed}{more}{where}; "
                "give every pair, with 0 where none is needed"
            )
        may_be_first = np.flatnonzero(needed.diagonal())
        unknown = [names[each] for each in may_be_first if given[_IDLE, each] == _NOT_GIVEN]
        if unknown and len(unknown) == len(may_be_first):
            table.notes.append("A machine's first job needs no set-up, as none is given for it.")
        elif unknown:
            table.warnings.append(
                f"{source} has no set-up from an idle machine to {listing(unknown)}{where}, so 0 "
                "was assumed"
            )
        # An operation without a family needs no set-up, and leaves its machine as if idle.
        given = np.where(self.is_named, given, _NOT_GIVEN)
        given[:-1][~self.is_named] = given[_IDLE]
        return given


def _with_wildcards(times: Ints, count: int) -> Ints:
    """Fill in what the rows and columns for any family say, and drop those."""
    table = times[[*range(count), _IDLE], :count]
    from_each = times[[*range(count), _IDLE], _ANY][:, None]
    is_open = ~np.eye(count + 1, count, dtype=bool)
    for wider in from_each, times[_ANY, :count], times[_ANY, _ANY]:
        if np.any(wider != _NOT_GIVEN):
            table = np.where((table == _NOT_GIVEN) & is_open, wider, table)
        is_open[_IDLE] = False  # an idle machine is not "any family"
    return table


def _has_twins(keys: Iterable[str]) -> bool:
    distinct = set(keys)
    return len(set(map(folded, distinct))) < len(distinct)


def _special(key: str) -> int:
    if is_any(key):
        return _ANY
    return _IDLE if is_idle(key) else _UNUSED
