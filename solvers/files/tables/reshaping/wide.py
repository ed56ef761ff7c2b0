"""Layouts with a row for each job, and a column for each machine or step.

- A time under each machine: a flow shop, or a choice of machines.
- Pairs of columns, such as "Machine 1" and "Time 1".
- A table of machines beside a table of times, both with a column for each step.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from solvers.core.errors import InputError
from solvers.files.grid import Cell, Column, Grid, filled, is_nothing, is_value, quoted, text_of
from solvers.files.headings.header import candidates, listing
from solvers.files.headings.meaning import read_heading
from solvers.files.headings.units import unit_named
from solvers.files.headings.vocabulary.shop import ROUTES
from solvers.files.headings.words import folded, keys, mentions, squeezed
from solvers.files.options import Options
from solvers.files.tables.blocks import Block, find_block, split_at_gaps
from solvers.files.tables.choices import known_machines
from solvers.files.tables.contents import is_time
from solvers.files.tables.reshaping.plain_form import PlainForm, Reshaped
from solvers.files.tables.setups.finding import holds_setups
from solvers.files.tables.side_tables import find_machines
from solvers.files.tables.totals import is_summary

_ROUTES = keys(ROUTES)
_NUMBERED = re.compile(r"([^\d(\[]*?)[ _.#-]*(\d+|(?<=[ _-])[A-Z])\s*([(\[].*)?")
_CANNOT = {"x", "inf", "infinity", "∞"}


class _Wide(NamedTuple):
    """A table with a column for each machine or step."""

    block: Block
    times: list[int]
    machines: list[int]  # beside each column of times, if the headings are not the machines

    @property
    def others(self) -> list[Column]:
        """The columns that hold for a whole row."""
        used = {*self.times, *self.machines}
        columns = (each for index, each in enumerate(self.block.columns) if index not in used)
        return [column for column in columns if column.title or filled(column.cells)]

    @property
    def headings(self) -> list[str]:
        return [self.block.titles[index] for index in self.times]


def with_a_row_for_each_machine(grids: Sequence[Grid], options: Options) -> list[Reshaped]:
    """Return the plain form of each grid that is in one of these layouts."""
    known = {name for grid in grids for name in known_machines(find_machines(grid))}
    tables = []
    for grid in (each for each in grids if not holds_setups(each)):
        parts = split_at_gaps(grid, lambda *_: True)
        found = [_find(part, known, options) for part in parts]
        # Any other rows below a table are then refused as its faulty jobs, and so are not lost.
        if not all(found):
            found = [_find(grid, known, options)]
        tables += [(grid.source, each) for each in found if each]
    if len(tables) == 2 and (pair := _routes_and_times(tables[0][1], tables[1][1])):
        return [_from_two_tables(*pair).replacing(*(source for source, _ in tables))]
    timed = [(source, each) for source, each in tables if _holds_times(each)]
    return [_from_one_table(each, options).replacing(source) for source, each in timed]


def _find(grid: Grid, known: Collection[str], options: Options) -> _Wide | None:
    ways_round = [grid, grid.transposed()] if len(grid.rows) <= 1000 else [grid]
    for turned in ways_round:
        block = find_block(turned, lambda each: _wide(each, known, options))
        wide = _wide(block, known, options) if block else None
        # Down the first column, numbered names are far more often jobs than machines.
        if wide and (turned is grid or "p" in options.wanted or _names_machines(wide, known)):
            return wide
    return None


def _names_machines(wide: _Wide, known: Collection[str]) -> bool:
    stem = _NUMBERED.sub(r"\1", wide.headings[0]).casefold()
    is_plain = stem == "m" or read_heading(stem).role in ("machine", "place", "p")
    return is_plain or folded(wide.headings[0]) in known


def _wide(block: Block, known: Collection[str], options: Options) -> _Wide | None:
    """Return the columns of times, if this row names some."""
    titles = block.titles
    named = options.wanted.get("p")
    if isinstance(named, str):
        places = {squeezed(title): index for index, title in enumerate(titles)}
        wanted = [places.get(squeezed(name), -1) for name in named.split("|")]
        return _Wide(block, wanted, []) if len(wanted) > 1 and -1 not in wanted else None
    listed = [index for index, title in enumerate(titles) if folded(title) in known]
    if len(listed) > 1:
        return _Wide(block, listed, [])
    return _numbered(block)


def _numbered(block: Block) -> _Wide | None:
    """Return the columns of times, if numbered headings show them."""
    titles = block.titles
    series = _series(titles)
    by_role = {read_heading(stem).role: indices for stem, indices in series.items()}
    times, machines = by_role.get("p", []), by_role.get("machine") or by_role.get("place", [])
    if times and len(times) == len(machines):
        return _Wide(block, times, machines)
    plain = [indices for stem, indices in series.items() if _may_be_machines(stem)]
    columns = sorted(index for indices in plain for index in indices)
    # In a row of data, a numbered name stands alone or among values.
    is_header = not any(is_value(title) for title in titles if title)
    return _Wide(block, columns, []) if len(columns) > 1 and is_header and len(block.rows) else None


def _series(titles: Sequence[str]) -> dict[str, list[int]]:
    """Return the numbered headings, such as M1 and M2, by what stands before their numbers."""
    series: dict[str, list[int]] = {}
    for index, title in enumerate(titles):
        if (match := _NUMBERED.fullmatch(title)) and match[1]:
            series.setdefault(match[1].casefold(), []).append(index)
    return series


def _may_be_machines(stem: str) -> bool:
    """Return whether numbered headings may be machines, unlike "Job 1", "Due 1" or "Week 1"."""
    heading = read_heading(stem)
    is_a_period = len(stem) > 1 and unit_named(stem) is not None
    return bool(heading.step) or (
        not is_a_period and (heading.role in (None, "machine", "place", "p"))
    )


def _holds_times(wide: _Wide) -> bool:
    cells = [cell for index in wide.times for cell in filled(wide.block.columns[index].cells)]
    return 2 * sum(map(is_time, cells)) > len(cells)


def _begun(wide: _Wide, more: Sequence[str]) -> tuple[PlainForm, list[list[Cell]]]:
    """Return the new grid with its headings, and the cells that begin each old row's new ones."""
    others = wide.others
    titles = [column.title for column in others]
    cells = [[column.cells[row] for column in others] for row in range(len(wide.block.rows))]
    roles = candidates(titles, {})
    if "name" not in roles and titles[:1] == [""]:
        titles[0] = "job"
    elif not titles or ("name" not in roles and read_heading(titles[0]).role):
        titles, cells = ["job", *titles], [[row, *rest] for row, rest in enumerate(cells, 1)]
    return PlainForm(wide.block.grid, [*titles, *more]), cells


def _from_one_table(wide: _Wide, options: Options) -> PlainForm:
    has_steps = any(read_heading(column.title).step for column in wide.others)
    is_choice = options.alternatives or has_steps
    # The heading that the user gave must still be found.
    more = ["machine", str(options.wanted.get("p") or "processing time")]
    if not has_steps:
        more.append("step")
    if is_choice:
        more.append("option")
    form, beginnings = _begun(wide, more)
    block = wide.block
    for row, beginning in enumerate(beginnings):
        if is_summary(block.grid.rows[block.rows[row]]):
            continue
        for number, (machine, time, heading) in enumerate(_work(wide, row, is_choice), 1):
            place = [1, number] if is_choice and not has_steps else [number]
            origin = f"{block.grid.row_name(block.rows[row])} under {heading!r}"
            form.add([*beginning, machine, time, *place], origin)
    names = listing(wide.headings, most=4)
    if options.alternatives:
        form.notes.append(f"Each row needs any one of the machines of {names}.")
    elif has_steps:
        form.notes.append(f"Each step needs any one of the machines that has a time under {names}.")
    elif wide.machines or "p" in options.wanted:
        form.notes.append(f"Each job goes through {names}, from left to right.")
    else:
        form.warnings.append(
            f"took {names} for machines that each job goes through from left to right; --columns "
            f'"p={"|".join(wide.headings)}" settles that, and --alternatives makes them a choice'
        )
    return form


def _work(wide: _Wide, row: int, is_choice: bool) -> list[tuple[Cell, Cell, str]]:
    """Return a row's machines, each with its time and that time's heading. A time of 0 is none."""
    columns, work = wide.block.columns, []
    for place, index in enumerate(wide.times):
        column = columns[index]
        cell = column.cells[row]
        if is_nothing(cell) or text_of(cell).casefold() in _CANNOT:
            continue
        if wide.machines:
            machine = columns[wide.machines[place]].cells[row]
        else:
            machine = re.split(r"\s*[(\[]", column.title)[0]
        work.append((machine, _with_its_unit(cell, column.title), column.title))
    real = [each for each in work if text_of(each[1]).split()[0].strip("0.,")]
    if not work:
        raise columns[wide.times[0]].error(row, "the row has no time under any machine")
    if real:
        return real
    return work if is_choice else work[:1]


def _with_its_unit(cell: Cell, title: str) -> Cell:
    aside = re.search(r"[(\[](.*?)[)\]]", title)
    has_none = re.fullmatch(r"[\d.,]+", text_of(cell))
    return f"{text_of(cell)} {aside[1]}" if aside and has_none and unit_named(aside[1]) else cell


def _routes_and_times(first: _Wide, second: _Wide) -> tuple[_Wide, _Wide] | None:
    """Return the table of machines and then that of times, if these two are such a pair."""
    if len(first.times) != len(second.times) or first.machines or second.machines:
        return None

    def likeness_to_routes(wide: _Wide) -> int:
        grid = wide.block.grid
        above = [text_of(cell) for row in grid.rows[: wide.block.header] for cell in filled(row)]
        names = [grid.label, *above[-1:], _NUMBERED.sub(r"\1", wide.headings[0])]
        if not _holds_times(wide):
            return 2
        if any(read_heading(name).role == "p" or "time" in name.casefold() for name in names):
            return -1
        return int(any(mentions(name, _ROUTES) for name in names[:-1]))

    one, other = likeness_to_routes(first), likeness_to_routes(second)
    if one == other or max(one, other) < 0:
        return None
    return (first, second) if one > other else (second, first)


def _from_two_tables(routes: _Wide, times: _Wide) -> PlainForm:
    form, beginnings = _begun(times, ["step", "machine", "processing time"])
    further = [each for each in routes.others[1:] if each.title not in form.titles]
    form.titles = [*form.titles, *(column.title for column in further)]
    for row, (beginning, twin) in enumerate(zip(beginnings, _twins(routes, times), strict=True)):
        for step, (at, index) in enumerate(zip(routes.times, times.times, strict=True), 1):
            machine, column = routes.block.columns[at].cells[twin], times.block.columns[index]
            if not (is_nothing(machine) and is_nothing(column.cells[row])):
                time = _with_its_unit(column.cells[row], column.title)
                origin = f"{times.block.grid.row_name(times.block.rows[row])} under {column.name}"
                rest = (each.cells[twin] for each in further)
                form.add([*beginning, step, machine, time, *rest], origin)
    where = routes.block.grid.name, times.block.grid.name
    reading = f"each step's machine from {where[0]}, and its time from the same place in {where[1]}"
    if any(
        read_heading(_NUMBERED.sub(r"\1", wide.headings[0])).role in ("machine", "place")
        for wide in (routes, times)
    ):
        form.warnings.append(
            f"took {reading}, though the headings name machines; a row for each operation, with "
            "its job, step, machine and time, leaves no doubt"
        )
    else:
        form.notes.append(f"Read {reading}.")
    form.model = replace(form.model, label="")
    return form


def _twins(routes: _Wide, times: _Wide) -> list[int]:
    """Return, for each row of times, the row of its job's route."""
    count, names = len(times.block.rows), [wide.others[:1] for wide in (routes, times)]
    if len(routes.block.rows) != count:
        raise InputError(
            f"{routes.block.grid.source} has {len(routes.block.rows)} routes, but "
            f"{times.block.grid.source} has {count} rows of times"
        )
    if not all(names):
        return list(range(count))
    [[routed], [timed]] = names
    rows = {folded(text_of(cell)): row for row, cell in enumerate(routed.cells)}
    for row, cell in enumerate(timed.cells):
        if folded(text_of(cell)) not in rows:
            raise timed.error(row, f"job {quoted(cell)} has no route in {routes.block.grid.source}")
    return [rows[folded(text_of(cell))] for cell in timed.cells]
