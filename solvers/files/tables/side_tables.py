"""Tables of machines and of downtime: in a file of their own, on a sheet, or below the jobs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from solvers.core.errors import InputError
from solvers.files.grid import Column, Grid, filled, is_value, text_of
from solvers.files.headings.meaning import read_heading
from solvers.files.headings.vocabulary import shop as vocabulary
from solvers.files.headings.words import key, keys, meanings, mentions, words
from solvers.files.limits import MAX_MACHINES
from solvers.files.table import SideTable
from solvers.files.tables.blocks import Block, find_block, has_only_words
from solvers.files.tables.companions import completes, joined
from solvers.files.values.numerals import readings

_OF_MACHINES, _OF_DOWNTIME = meanings(vocabulary.OF_MACHINES), meanings(vocabulary.OF_DOWNTIME)
_DOWNTIME, _UPTIME = keys(vocabulary.DOWNTIME), keys(vocabulary.UPTIME)
_PLAIN_NAMES = keys("id, name, no, code")
_DOWN_ROLES = {"start": "down_from", "finish": "down_until", "p": "down_for"}
_MACHINES_FORM = "a column machine, and any of group, speed, hours and available_from"
_DOWNTIME_FORM = "the columns machine, start and finish"


def find_machines(grid: Grid, is_certain: bool = False) -> SideTable | None:
    """Return the grid as a table of machines, or None. If it `is_certain`, names are enough."""
    is_certain = is_certain or read_heading(grid.label).role == "machine"

    def accepts(block: Block) -> bool:
        roles = _roles_among_machines(block.titles, is_certain)
        below = grid.rows[block.header + 1 : block.header + 2]
        is_a_title = len(filled(block.titles)) == 1 and any(len(filled(row)) != 1 for row in below)
        others = _other_roles(block, roles)
        lists_work = bool(others & {"p", "d", "step", "rate", "setup"})
        is_enough = "machine" in roles and (is_certain or len(roles) > 1)
        return is_enough and has_only_words(block) and not lists_work and not is_a_title

    block = find_block(grid, accepts)
    if not block:
        return None
    roles = _roles_among_machines(block.titles, is_certain)
    names = block.columns[roles["machine"]].cells
    if not is_certain and len(set(names)) < len(names):
        return None
    return _with_copies(_side_table(block, _usable(block, roles)))


def _roles_among_machines(titles: Sequence[str], is_certain: bool) -> dict[str, int]:
    known = {index: _OF_MACHINES.get(_key(title)) for index, title in enumerate(titles)}
    machines = [
        i for i, heading in enumerate(titles) if read_heading(heading).role in ("machine", "place")
    ]
    # A work centre is the machine, unless it stands beside one.
    names = [index for index in machines if not known[index]] or machines
    if is_certain:
        names += [index for index, title in enumerate(titles) if _key(title) in _PLAIN_NAMES]
    roles = {
        role: index for index, role in reversed(known.items()) if role and index not in names[:1]
    }
    if names:
        roles["machine"] = names[0]
    return roles


def _usable(block: Block, roles: dict[str, int]) -> dict[str, int]:
    """Drop the role "hours" if it holds numbers: a capacity says nothing of when work is done."""
    if "hours" in roles and any(map(readings, block.columns[roles["hours"]].cells)):
        return {role: index for role, index in roles.items() if role != "hours"}
    return roles


def _with_copies(table: SideTable) -> SideTable:
    """Give each of the like machines that a row counts its own row, and make them a group."""
    counts = table.columns.get("count")
    if not counts:
        return table
    names, rows, copies, groups = table.columns["machine"], [], [], []
    for row, cell in enumerate(counts.cells):
        text = text_of(cell) or "1"
        if not text.isdecimal() or not 0 < int(text[:9]) <= MAX_MACHINES:
            raise counts.error(row, f"{text!r} is not a number of machines")
        name, count = text_of(names.cells[row]), int(text)
        group = text_of(table.columns["group"].cells[row]) if "group" in table.columns else ""
        rows += [row] * count
        if count == 1:
            copies.append(name)
            groups.append(group)
        else:
            copies += [f"{name} #{k}" for k in range(1, count + 1)]
            groups += [f"{group}|{name}"] * count
    columns = {role: column.pick(rows) for role, column in table.columns.items() if role != "count"}
    columns["group"] = columns["machine"].with_cells(groups)
    columns["machine"] = columns["machine"].with_cells(copies)
    return replace(table, columns=columns)


def find_downtime(grid: Grid, is_certain: bool = False) -> SideTable | None:
    """Return the grid as a table of downtime, or None. If it `is_certain`, it needs no machines."""
    if not is_certain and mentions(grid.label, _UPTIME) and not is_named_for_downtime(grid):
        return None
    is_certain = is_certain or is_named_for_downtime(grid)

    def accepts(block: Block) -> bool:
        roles = _roles_in_downtime(block.titles)
        has_span = "down_from" in roles and bool(roles.keys() & {"down_until", "down_for"})
        if is_certain or not has_span:
            return has_span
        others = _other_roles(block, roles)
        is_plain = roles.keys() >= {"machine", "down_until"} and not others & {"name", "p", "setup"}
        start = block.columns[roles["down_from"]].cells[:1] if is_plain else ()
        return any(map(is_value, start)) and len(filled(block.titles)) < 5

    block = find_block(grid, accepts)
    return _side_table(block, _roles_in_downtime(block.titles)) if block else None


def is_named_for_downtime(grid: Grid) -> bool:
    """Return whether a grid's name says that it holds downtime."""
    return mentions(grid.label, _DOWNTIME)


def _roles_in_downtime(titles: Sequence[str]) -> dict[str, int]:
    roles: dict[str, int] = {}
    for index, title in enumerate(titles):
        rest = " ".join(word for word in words(title) if key([word]) not in _DOWNTIME)
        role = (
            _OF_DOWNTIME.get(_key(title))
            or _OF_DOWNTIME.get(_key(rest))
            or read_heading(title).role
        )
        if role in ("machine", "place") or _OF_MACHINES.get(_key(title)) == "group":
            roles.setdefault("machine", index)
        elif role in _DOWN_ROLES:
            roles.setdefault(_DOWN_ROLES[role], index)
    if "down_until" in roles:
        roles.pop("down_for", None)
    return roles


def require_machines(source: str, grids: Sequence[Grid]) -> SideTable:
    """Return the machines of a file that must list some, on whichever sheet."""
    for is_certain in False, True:
        for grid in grids:
            if table := find_machines(grid, is_certain):
                return table
    raise InputError(f"{source}: found no machines; give {_MACHINES_FORM}")


def require_downtime(source: str, grids: Sequence[Grid]) -> SideTable:
    """Return the downtime of a file that must list some, on whichever sheet."""
    for is_certain in False, True:
        for grid in grids:
            if table := find_downtime(grid, is_certain):
                return table
    for grid in grids:  # a week without any leaves only the headings
        rows = [[*map(text_of, row)] for row in grid.rows if filled(row)]
        if len(rows) == 1 and "down_from" in _roles_in_downtime(rows[0]):
            return SideTable(source, {})
    raise InputError(f"{source}: found no downtime; give {_DOWNTIME_FORM}")


def _other_roles(block: Block, roles: Mapping[str, int]) -> set[str | None]:
    """Return what the headings without one of these roles would mean in a list of jobs."""
    titles = (title for index, title in enumerate(block.titles) if index not in roles.values())
    return {read_heading(title).role for title in titles}


def _key(title: str) -> str:
    """Return the key of a heading without its unit or its remark in brackets."""
    return key(words(title.partition("(")[0].partition("[")[0]))


def _side_table(block: Block, roles: Mapping[str, int]) -> SideTable:
    columns: dict[str, Column] = {}
    used = set(roles.values())
    for role, index in roles.items():
        column, beside = block.columns[index], block.columns[index + 1 : index + 2]
        if beside and index + 1 not in used and completes(beside[0], column):
            column = joined(column, beside[0])
            used.add(index + 1)
        if role in ("machine", *_DOWN_ROLES.values()) or filled(column.cells):
            columns[role] = column
    spare = [column for index, column in enumerate(block.columns) if index not in used]
    return SideTable(block.grid.source, columns, spare)
