"""Reads a plan that `tardy solve` has saved, as CSV, a workbook or JSON."""

import json
from collections.abc import Sequence
from datetime import datetime

from solvers.core.errors import InputError
from solvers.files.grid import Cell, Column, Grid, filled, text_of
from solvers.files.grids.opening import grids_in_file
from solvers.files.headings.units import SECONDS
from solvers.files.headings.words import folded
from solvers.files.table import SideTable
from solvers.files.tables.blocks import Block, find_block
from solvers.files.values import dates

_ROLES = {"job": "name", "step": "step", "machine": "machine", "start": "earlier_start"}


def read_plan(source: str, data: bytes, freeze: str | None) -> SideTable:
    """Read each operation's machine and start, with the time before which they are held."""
    if data.lstrip().startswith(b"{"):
        grids = [_json_grid(source, data)]
    else:
        grids = grids_in_file(source, data, None)
    blocks = (find_block(grid, _is_a_plan) for grid in grids)
    block = next(filter(None, blocks), None)
    if not block:
        raise InputError(f"{source}: this is no saved plan, which has the columns job and start")
    by_title = {folded(column.title): column for column in block.columns}
    columns = {role: by_title[title] for title, role in _ROLES.items() if title in by_title}
    if setups := by_title.get("setup_start"):
        pairs = zip(setups.cells, by_title["start"].cells, strict=True)
        columns["earlier_setup"] = setups.with_cells(
            [setup if setup != "" else start for setup, start in pairs]
        )
    plan = SideTable(source, columns)
    return plan if freeze is None else frozen_at(plan, freeze)


def _is_a_plan(block: Block) -> bool:
    return {"job", "start"} <= set(map(folded, block.titles))


def frozen_at(plan: SideTable, freeze: str) -> SideTable:
    """Return the plan with the time of `--freeze`."""
    column = Column("its value", [freeze.strip()], lambda _: "--freeze")
    return SideTable(plan.source, {**plan.columns, "freeze": column})


def first_moment(plan: SideTable) -> datetime | None:
    """Return when the plan began, if its times are dates."""
    column = plan.columns.get("earlier_setup", plan.columns["earlier_start"])
    moments = [
        moment.replace(tzinfo=None)
        for cell in column.cells
        for moment in dates.moments(cell).values()
    ]
    return min(moments, default=None)


def _json_grid(source: str, data: bytes) -> Grid:
    try:
        records = json.loads(data)["schedule"]
        start = "start_date" if "start_date" in records[0] else "start"
        keys = {"job": "job", "step": "step", "machine": "machine", "start": start}
        keys["setup_start"] = start.replace("start", "setup_start")
        keys = {title: key for title, key in keys.items() if key in records[0]}
        rows: list[list[Cell]] = [
            ["" if record[key] is None else str(record[key]) for key in keys.values()]
            for record in records
        ]
    except (ValueError, LookupError, TypeError, RecursionError):
        raise InputError(f"{source}: this is not the --json of one list") from None
    return Grid(source, [list(keys), *rows], "json", decimal_point=True)


def unit_of_saved_plan(grids: Sequence[Grid]) -> str | None:
    """Return the unit that the summary sheet of a saved workbook gives, if this is one."""
    for grid in grids:
        if grid.label != "summary" or not grid.rows:
            continue
        titles = list(map(text_of, grid.rows[0]))
        if {"instance", "method", "unit"} <= set(titles):
            units = set(
                filled(grid.column(titles.index("unit"), "", range(1, len(grid.rows))).cells)
            )
            return str(units.pop()) if len(units) == 1 and units <= SECONDS.keys() else None
    return None
