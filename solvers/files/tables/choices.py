"""Cells that name several machines, and lists of jobs that name their machines."""

import re
from collections.abc import Collection, Iterable

from solvers.core.errors import InputError, require
from solvers.files.grid import Column, filled, quoted, text_of
from solvers.files.headings.meaning import read_heading
from solvers.files.headings.words import folded
from solvers.files.options import Options
from solvers.files.table import SideTable, Table
from solvers.files.tables.routing import agrees_within, is_alternative

_BRACKETED = re.compile(r"(?:[\[{]|\((?=[^()]*,[^()]*\)$))(.*)[\]})]", re.DOTALL)
_LISTED = re.compile(r"\s*(?:[,;/]|\b(?:or|oder|ou)\b)\s*")
_NUMBERED = re.compile(r"([^\W\d]*)[ _-]?\d+[a-z]?")


def plain_choice(label: str) -> list[str]:
    """Return the names in a sure list, such as "saw1|saw2" or "[1 2]". Other text is one name."""
    if match := _BRACKETED.fullmatch(label):
        parts = re.split("[,;|]", match[1]) if re.search("[,;|]", match[1]) else match[1].split()
        parts = [part.strip().strip("'\"") for part in parts]
    else:
        parts = label.split("|")
    names = [part.strip() for part in parts if part.strip()]
    return names or [label]


def choices_in(labels: Iterable[str], known: Collection[str] = ()) -> dict[str, list[str]]:
    """Return the machines of each label. `known` are the folded names in a table of machines.

    "M1, M2" and "M1 M2" are lists only if their parts are numbered alike, or occur elsewhere.
    """
    choices = {label: plain_choice(label) for label in labels}
    names = {*known, *(folded(name) for each in choices.values() for name in each)}
    splits = {label: _LISTED.split(label) for label, each in choices.items() if each == [label]}
    for label, parts in splits.items():
        if folded(label) in known:
            continue
        members = set(map(folded, parts))
        is_shared = any(
            members & {*map(folded, other)} for other in splits.values() if other is not parts
        )
        spaced = label.split()
        if len(parts) > 1 and all(parts) and (is_shared or members & names or _are_numbered(parts)):
            choices[label] = parts
        elif len(spaced) > 1 and _are_spaced_names(spaced, names):
            choices[label] = spaced
    return choices


def _are_spaced_names(parts: list[str], names: Collection[str]) -> bool:
    return all(folded(part) in names for part in parts) or _are_numbered(parts)


def _are_numbered(parts: list[str]) -> bool:
    stems = {match and match[1] for match in map(_NUMBERED.fullmatch, map(str.casefold, parts))}
    return len(stems) == 1 and None not in stems


def known_machines(machines: SideTable | None) -> set[str]:
    """Return the folded names of the machines and groups in a table of them."""
    if machines is None:
        return set()
    columns = [machines.columns[role] for role in ("machine", "group") if role in machines.columns]
    labels = (text_of(cell) for column in columns for cell in filled(column.cells))
    return {folded(name) for label in labels for name in plain_choice(label)}


def take_machines(table: Table, options: Options) -> None:
    """Give a list without steps its column of machines, if anything shows that they count."""
    if "machine" not in table.columns and "machine" not in options.ignored:
        _take_for_one_step(table, options)
    if "machine" not in table.columns:
        if options.alternatives:
            raise InputError(f"{table.source}: --alternatives needs a column of machines")
        return
    for other in filter(is_alternative, table.unused()):
        if filled(other.cells) and not options.ignores(other.title):
            pairs = zip(table.columns["machine"].cells, other.cells, strict=True)
            cells = ["|".join(map(text_of, filled(pair))) for pair in pairs]
            table.columns["machine"] = table.columns["machine"].with_cells(cells)
            table.notes.append(f"An operation may also run on its {other.name}.")
            table.use_up([other])


def _take_for_one_step(table: Table, options: Options) -> None:
    """Make a list of jobs a shop of one step, if a spare column of machines matters."""
    spare = [
        each for each in table.unused() if filled(each.cells) and not options.ignores(each.title)
    ]
    by_role = {
        read_heading(each.title).role: each for each in reversed(spare) if not is_alternative(each)
    }
    column = by_role.get("machine") or _listed_machines(table, spare)
    if not column:
        return
    option = None if "option" in options.ignored else by_role.get("option")
    table.has_options = options.alternatives or option is not None
    they_count = table.has_options or _machines_count(table, column)
    may_be_steps = not table.has_options and "step" not in options.ignored
    doubt = _doubt_of_repeats(table, column) if may_be_steps else ""
    if doubt:
        require(not (they_count or table.keys), f"{table.source}: {doubt}")
        table.leave_out(column.name, doubt)
        table.use_up([column])
    if they_count:
        table.columns["machine"] = column
        if option:
            table.columns["option"] = option
        table.has_one_step = True


def _listed_machines(table: Table, spare: list[Column]) -> Column | None:
    """Return a column, under whatever heading, whose names are all in the table of machines."""
    known = known_machines(table.machines)
    for column in spare:
        if table.machines and _names_in(column, known) <= known:
            table.notes.append(f"{column.name} holds machines of {table.machines.source}.")
            return column
    return None


def _machines_count(table: Table, column: Column) -> bool:
    """Return whether machines matter: a job has a choice, or another table says more of them."""
    choices = choices_in(set(map(text_of, column.cells)), known_machines(table.machines))
    has_setups = table.setups is not None and table.setups.machine is not None
    has_choice = any(len(each) > 1 for each in choices.values())
    return has_choice or has_setups or bool(table.machines or table.downtime)


def _names_in(column: Column, known: set[str]) -> set[str]:
    choices = choices_in(set(map(text_of, filled(column.cells))), known)
    return {folded(name) for each in choices.values() for name in each}


def _doubt_of_repeats(table: Table, machines: Column) -> str:
    """Return a warning if a job has a row for each of several machines, or else "".

    Such rows are a route or a choice, and seldom two jobs.
    """
    jobs, due = table.columns.get("name"), table.columns.get("d")
    if jobs is None or "" in jobs.cells or (due is not None and not agrees_within(jobs, due)):
        return ""
    seen: dict[object, object] = {}
    for job, machine in zip(jobs.cells, machines.cells, strict=True):
        if machine != "" and seen.setdefault(job, machine) != machine:
            return (
                f"job {quoted(job)} has rows for several machines. If they are its steps, in "
                f'order, give --columns "machine={machines.title}"; if it needs any one of them, '
                "--alternatives; if each row is a job, --ignore machine"
            )
    return ""
