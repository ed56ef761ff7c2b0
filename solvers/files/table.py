"""A table of jobs: its columns by role, the tables that go with it, and all that is in doubt."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from solvers.core.arrays import Ints
from solvers.files.grid import Cell, Column


class Numbering(dict[Cell, int]):
    """A dictionary that gives each new cell the next number."""

    def __missing__(self, cell: Cell) -> int:
        self[cell] = len(self)
        return self[cell]

    def of(self, cells: Iterable[Cell]) -> Ints:
        """Return the number of each of these cells."""
        return np.fromiter(map(self.__getitem__, cells), np.int32)


@dataclass(frozen=True, eq=False)
class SetupPairs:
    """Set-ups as a file gives them: on which machine, from what, to what, and how long.

    There may be millions of pairs, but few different names and times. So a pair holds only their
    numbers. An idle machine has the key "", and so has any machine.
    """

    source: str
    keys: Sequence[str]
    times: Column  # each different time once
    # By pair.
    before: Ints
    after: Ints
    time: Ints
    place: Callable[[int], str]
    machine: Ints | None = None

    decimal_point: bool = False
    by_position: bool = False  # the keys count the jobs from 1, whatever their names
    spare: Sequence[Column] = ()  # further columns of their table

    @classmethod
    def of(
        cls,
        source: str,
        before: Sequence[str],
        after: Sequence[str],
        times: Column,
        decimal_point: bool = False,
        machines: Sequence[str] | None = None,
    ) -> "SetupPairs":
        """Make the pairs from columns that have a row for each."""
        keys, cells = Numbering(), Numbering()
        sides, time = (keys.of(before), keys.of(after)), cells.of(times.cells)
        machine = None if machines is None else keys.of(machines)
        distinct = times.pick(np.unique(time, return_index=True)[1].tolist())
        names = list(map(str, keys))
        return cls(source, names, distinct, *sides, time, times.place, machine, decimal_point)

    def named(self, side: Ints) -> list[str]:
        """Return the different keys that stand in `before`, `after` or `machine`."""
        return [self.keys[key] for key in np.flatnonzero(np.bincount(side)).tolist()]

    @property
    def sources(self) -> list[str]:
        """The keys from which there are set-ups."""
        return self.named(self.before)

    @property
    def targets(self) -> list[str]:
        """The keys to which there are set-ups."""
        return self.named(self.after)

    def between(self, at: int) -> str:
        """Describe a pair for a message, as in "from 'A' to 'B'"."""
        before, after = self.keys[self.before[at]], self.keys[self.after[at]]
        return f"from {repr(before) if before else 'an idle machine'} to {after!r}"

    def as_given(self) -> Column:
        """Return a column with the time of each pair, at its place in the file."""
        cells = [self.times.cells[each] for each in self.time.tolist()]
        return replace(self.times, cells=cells, place=self.place)


@dataclass(frozen=True)
class SideTable:
    """A table of machines, of downtime or of an earlier plan, with its columns by role."""

    source: str
    columns: Mapping[str, Column]
    spare: Sequence[Column] = ()


@dataclass
class Table:
    """The columns of one instance by role. With a "machine", each row is an operation."""

    source: str
    columns: dict[str, Column]
    label: str = ""
    decimal_point: bool = False
    parameters: dict[str, float] = field(default_factory=dict)  # the generator's T and R
    # Where people chose the columns: makes those that have no role so far.
    spare: Callable[[], list[Column]] | None = None

    setups: SetupPairs | None = None
    machines: SideTable | None = None
    downtime: SideTable | None = None
    earlier_plan: SideTable | None = None
    keys: Sequence[str] = ()  # the headings by which its times were looked up
    unit: str | None = None  # that the file states apart from its headings
    has_options: bool = False  # rows with the same job and step are a choice of machines
    has_one_step: bool = False  # it lists jobs, though they name their machines

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # each is a doubt about the reading
    left_out: list[str] = field(default_factory=list)  # the parts that the warnings name
    ignored: list[str] = field(default_factory=list)  # warnings of what the user has left out

    @property
    def is_headed(self) -> bool:
        """Whether people made this table, as opposed to a benchmark or Python's lists."""
        return self.spare is not None

    @property
    def rows(self) -> int:
        """The number of rows."""
        return len(self.columns["p"].cells)

    def unused(self) -> list[Column]:
        """Return the spare columns that have not been given a role since."""
        if self.spare is None:
            return []
        used = {column.name for column in self.columns.values()}
        return [column for column in self.spare() if column.name not in used]

    def use_up(self, columns: Iterable[Column]) -> None:
        """Mark spare columns as used, because they have served some other purpose."""
        names = {column.name for column in columns}
        rest = [column for column in self.unused() if column.name not in names]
        self.spare = lambda: rest

    def keep(self, rows: Sequence[int]) -> None:
        """Keep these rows, in this order."""
        self.columns = {role: column.pick(rows) for role, column in self.columns.items()}
        if spare := self.spare:
            self.spare = lambda: [column.pick(rows) for column in spare()]

    def leave_out(self, name: str, reason: str) -> None:
        """Warn that a column, a sheet or some rows play no part in the plan."""
        self.left_out.append(name)
        self.warnings.append(f"ignored {name}: {reason}")
