"""The machines of a job shop: which there are, and which of them each operation may use."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence

from solvers.core.errors import counted, require
from solvers.files.grid import Cell, Column, filled, is_nothing, quoted, text_of
from solvers.files.headings.header import listing
from solvers.files.headings.words import folded
from solvers.files.instances.labels import labels_of, natural_order
from solvers.files.limits import MAX_MACHINES, check_job_count
from solvers.files.options import Options
from solvers.files.table import Table
from solvers.files.tables.choices import choices_in, known_machines, plain_choice
from solvers.files.tables.setups.labels import is_any
from solvers.jobshop.instance import NO_MACHINE

_LETTERS_OR_DIGITS = re.compile(r"[^\W\d_]+|[1-9][0-9]*")


def give_any_machine(table: Table, options: Options) -> None:
    """Make a list of jobs a shop of one step, if it has more than identical machines can hold."""
    has_own_setups = table.setups is not None and table.setups.machine is not None
    has_fixed = "fixed_start" in table.columns and bool(filled(table.columns["fixed_start"].cells))
    has_downtime = table.downtime is not None and bool(table.downtime.columns)
    if table.machines or has_downtime or table.earlier_plan or has_own_setups or has_fixed:
        cells = ["|".join(_machines_of_a_list(table, options))] * table.rows
        table.columns["machine"] = Column("the machines", cells, table.columns["p"].place)
        table.has_one_step = True


def _machines_of_a_list(table: Table, options: Options) -> list[str]:
    count = options.machines
    if table.machines:
        names = labels_of(table.machines.columns["machine"])
        require(
            count in (1, len(names)),
            f"{table.machines.source} lists {counted(len(names), 'machine')}, but --machines is "
            f"{count}; leave that out",
        )
        return [name for name in names if name]
    numbers, named = list(map(str, range(1, count + 1))), _named_beside(table)
    if set(map(folded, named)) <= set(numbers):
        return numbers
    require(
        len(named) == count,
        f"{table.source}: the jobs are for {counted(count, 'machine')}, but other tables name "
        f"{listing(named)}; list all machines in a file for --resources",
    )
    return named


def _named_beside(table: Table) -> list[str]:
    """Return the machines that the downtime and the set-ups name."""
    column = table.downtime.columns.get("machine") if table.downtime else None
    labels = labels_of(column) if column else []
    if table.setups and table.setups.machine is not None:
        labels += table.setups.named(table.setups.machine)
    names = (
        name for label in labels if label and not is_any(label) for name in plain_choice(label)
    )
    return list({folded(name): name for name in names}.values())


def groups_of(table: Table) -> dict[str, list[str]]:
    """Return the machines of each group, by its folded name."""
    columns = table.machines.columns if table.machines else {}
    if "group" not in columns:
        return {}
    groups, names = defaultdict(list), labels_of(columns["machine"])
    for name, label in zip(names, labels_of(columns["group"]), strict=True):
        for group in filter(None, plain_choice(label)):
            groups[folded(group)].append(name)
    # A name that is a machine's stands for a group only if that machine is in it.
    machines = set(map(folded, names))
    return {
        group: members
        for group, members in groups.items()
        if group not in machines or group in map(folded, members)
    }


def spread_choices(table: Table) -> Sequence[int]:
    """Give each machine of a choice a row of its own, and return the row that each came from."""
    column, groups = table.columns["machine"], groups_of(table)
    labels = labels_of(column)
    if "" in labels:
        cause = "the cell is empty, but an operation needs a machine; write none if it does not"
        raise column.error(labels.index(""), cause)
    choices = choices_in(dict.fromkeys(labels), known_machines(table.machines))
    if not groups and all(_is_one_machine(label, names) for label, names in choices.items()):
        return range(len(labels))
    _explain_choices(table, choices)
    rows: list[int] = []
    machines: list[Cell] = []
    times: list[Cell] = []
    for row, label in enumerate(labels):
        options: dict[str, tuple[str, Cell]] = {}
        for name, time in zip(choices[label], _times(table, row, choices[label]), strict=True):
            members = groups.get(folded(name), ["" if folded(name) == "none" else name])
            options |= {folded(member): (member, time) for member in members}
        rows += [row] * len(options)
        machines += [member for member, _ in options.values()]
        times += [time for _, time in options.values()]
        check_job_count(table.source, len(rows))
    table.keep(rows)
    table.columns["machine"] = table.columns["machine"].with_cells(machines)
    table.columns["p"] = table.columns["p"].with_cells(times)
    return rows


def _is_one_machine(label: str, names: list[str]) -> bool:
    return list(map(folded, names)) == [folded(label)] and folded(label) != "none"


def _explain_choices(table: Table, choices: dict[str, list[str]]) -> None:
    if guessed := [label for label, names in choices.items() if names != plain_choice(label)]:
        table.warnings.append(
            f"took {listing(guessed, most=3)} for a choice of machines, of which one is needed; "
            "a bar between the names, as in 'M1|M2', settles it"
        )


def _times(table: Table, row: int, machines: list[str]) -> list[Cell]:
    """Return a row's time on each machine. It has one for all, or one for each, as in "4|6"."""
    cell = table.columns["p"].cells[row]
    times = plain_choice(cell) if isinstance(cell, str) else []
    if len(times) < 2:
        return [times[0] if times else cell] * len(machines)
    if len(times) != len(machines):
        cause = f"{quoted(cell)} has {len(times)} times for {counted(len(machines), 'machine')}"
        raise table.columns["p"].error(row, cause)
    return [*times]


def number_machines(table: Table) -> tuple[list[str], list[int]]:
    """Return the machines' names in order, and each row's machine. An empty cell needs none."""
    labels = labels_of(table.columns["machine"])
    first_spelling: dict[str, str] = {}
    name_of = {}
    for label in filter(None, dict.fromkeys(labels)):
        name_of[label] = first_spelling.setdefault(folded(label), label)
    require(
        len(first_spelling) <= MAX_MACHINES,
        f"{table.source}: more than the limit of {MAX_MACHINES:,} machines",
    )
    for label, name in name_of.items():
        if label != name:
            table.warnings.append(f"took {label!r} and {name!r} for the same machine")
    names = sorted(first_spelling.values(), key=natural_order)
    if table.is_headed:
        _warn_of_doubtful_names(table, names)
    number = {name: index for index, name in enumerate(names)}
    return names, [number[name_of[label]] if label else NO_MACHINE for label in labels]


def _warn_of_doubtful_names(table: Table, names: list[str]) -> None:
    known = known_machines(table.machines)
    if table.machines:
        _refuse_repeats(table.machines.columns["machine"])
    for twins in _spelt_alike(names):
        if not known.issuperset(map(folded, twins)):
            table.warnings.append(
                f"took {listing(twins)} for {len(twins)} machines; if they are one, spell it alike"
            )
    for twins in _spelt_alike(groups_of(table)):
        table.warnings.append(f"took {listing(twins)} for {len(twins)} groups of machines")
    unknown = [name for name in names if folded(name) not in known]
    if table.machines and unknown:
        table.warnings.append(
            f"{table.machines.source} does not list {listing(unknown)}, so each was taken for one "
            "machine, of speed 1 and always open"
        )
    vague = [name for name in unknown if is_nothing(name) or is_any(name)]
    if vague:
        table.warnings.append(
            f"took {listing(vague)} for a machine's name; write none where an operation needs no "
            "machine, and 'M1|M2' or a group where it has a choice"
        )
    together = [name for name in unknown if _joins_others(name, names)]
    if together:
        table.warnings.append(
            f"took each of {listing(together)} for one more machine: an operation that needs "
            "several at once is not modelled"
        )


def _spelt_alike(names: Iterable[str]) -> list[list[str]]:
    """Return sets of names that differ only in their spacing, punctuation or leading zeros."""
    alike = defaultdict(list)
    for name in names:
        parts = _LETTERS_OR_DIGITS.findall(unicodedata.normalize("NFKC", name).casefold())
        alike[tuple(parts) or name].append(name)
    return [twins for twins in alike.values() if len(twins) > 1]


def _refuse_repeats(column: Column) -> None:
    seen: dict[str, int] = {}
    for row, name in enumerate(labels_of(column)):
        if not name:
            raise column.error(row, "the cell is empty, but a machine needs its name")
        first = seen.setdefault(folded(name), row)
        if first != row:
            cause = f"{name!r} is in {column.row(first)} too; give its groups as 'one|other'"
            raise column.error(row, cause)


def _joins_others(name: str, names: list[str]) -> bool:
    parts = re.split(r"\s*(?:[+&]|\band\b)\s*", name)
    return len(parts) > 1 and any(part in names for part in parts)


class MachineNumbers:
    """A look-up from the names in a side table to the machines that they stand for."""

    def __init__(self, table: Table, names: Sequence[str]) -> None:
        self._table, self._names, self._groups = table, names, groups_of(table)
        self._numbers = {folded(name): number for number, name in enumerate(names)}
        self._known = known_machines(table.machines) if table.is_headed else set()

    def of_machine(self, name: str, what: str) -> list[int]:
        """Return a machine's number as a list, which is empty if the machine has no work.

        An unknown name gets a warning or an error, since it may be misspelt. `what` begins that
        message.
        """
        if folded(name) in self._numbers:
            return [self._numbers[folded(name)]]
        if folded(name) not in self._known:
            doubt = (
                f"{what} given for {name!r}, on which no operation can run; the machines are "
                f"{listing(self._names)}"
            )
            require(self._table.is_headed, f"{self._table.source}: {doubt}")
            self._table.warnings.append(doubt)
        return []

    def of_label(self, label: Cell, what: str) -> list[int]:
        """Return the numbers of a machine, a group, a choice, or a word such as "all"."""
        text = text_of(label)
        is_a_machine = folded(text) in self._numbers and folded(text) not in self._groups
        if is_a_machine or not self._table.is_headed:
            return self.of_machine(text, what)
        if is_any(text):
            return list(range(len(self._names)))
        parts = choices_in([text], {*self._numbers, *self._known})[text]
        names = [name for part in parts for name in self._groups.get(folded(part), [part])]
        return [number for name in names for number in self.of_machine(name, what)]
