"""Reads numbers without headings: a job a row or a quantity a line, perhaps after a count."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from solvers.core.errors import InputError, counted, require
from solvers.files.grid import Grid, Row, filled, is_value, quoted, text_of
from solvers.files.limits import check_instance_count, check_job_count
from solvers.files.options import ORDER_HELP, Options
from solvers.files.table import Table
from solvers.files.tables.accounting.guesses import columns_used
from solvers.files.values.numerals import readings

_PARAMETER = re.compile(r"(?<![A-Za-z])(RDD|TF) ?= ?(\d+(?:\.\d+)?)")
_COUNT = re.compile(r"(?:(?:n|jobs|number of jobs) ?[=: ] ?)?([0-9]{1,18})", re.IGNORECASE)
# "#7" is a job's name, and "#DIV/0!" a spreadsheet's error.
_COMMENT = re.compile(r"//|%|#(?!\d+$|N/A$|NV$|[A-Z/0]+[!?]$)")
_ROLES = {"j": "name", "s": "setup"}


@dataclass
class _Block:
    """The rows of one instance, and the number of jobs announced above them."""

    count: int | None = None
    count_row: int = 0
    rows: list[int] = field(default_factory=list)
    parameters: dict[str, float] = field(default_factory=dict)


def generator_parameters(text: str) -> dict[str, float]:
    """Return T and R, from the TF= and RDD= that benchmark files carry in their text or name."""
    return {"T" if key == "TF" else "R": float(value) for key, value in _PARAMETER.findall(text)}


def is_bare(grid: Grid) -> bool:
    """Return whether numbers come first, or after only comments and a title over a count."""
    titled = False
    for cells in filter(None, map(filled, grid.rows)):
        if _count(cells) is not None:
            return True
        if sum(map(is_value, cells)) >= max(len(cells) - 1, 1) and not _is_comment(cells):
            return not titled
        titled = titled or not _is_comment(cells)
    return False


def bare_tables(grid: Grid, options: Options) -> list[Table]:
    """Read each block of bare numbers as a list of jobs."""
    blocks = list(_blocks(grid))
    if len(blocks) > 1 and not blocks[0].rows and blocks[0].count == len(blocks) - 1:
        del blocks[0]  # the number of instances
    check_instance_count(grid.source, len(blocks))
    return [_table(grid, block, options) for block in blocks]


def _is_comment(cells: Row) -> bool:
    return _COMMENT.match(str(cells[0])) is not None


def _count(cells: Row) -> int | None:
    if len(cells) > 4:
        return None
    match = _COUNT.fullmatch(" ".join(map(text_of, cells)))
    return int(match[1]) if match else None


def _blocks(grid: Grid) -> Iterator[_Block]:
    block = _Block()
    for index, cells in enumerate(map(filled, grid.rows)):
        if len(cells) > 1 and is_value(cells[0]):
            block.rows.append(index)
        elif not cells:
            continue
        elif (count := _count(cells)) is not None:
            if block.count is not None and 0 < len(block.rows) < block.count and _tall(grid, block):
                raise InputError(f"{grid.source}, {grid.row_name(index)}: a value is missing")
            if block.rows or block.count is not None:
                yield block
            block = _Block(count, index)
        elif parameters := generator_parameters(" ".join(map(text_of, cells))):
            block.parameters |= parameters
        elif _is_comment(cells):
            continue
        elif any(map(is_value, cells[1:])) or (block.rows and len(block.rows) != block.count):
            block.rows.append(index)
    if block.rows or block.count is not None:
        yield block


def _tall(grid: Grid, block: _Block) -> bool:
    return len(filled(grid.rows[block.rows[0]])) != block.count


def _table(grid: Grid, block: _Block, options: Options) -> Table:
    if block.count is not None and block.rows:
        last_cell = filled(grid.rows[block.rows[0]])[-1]
        require(
            is_value(last_cell),
            f"{grid.source}, {grid.row_name(block.rows[0])}: {quoted(last_cell)} is not a number",
        )
    used = _used_columns(grid, block)
    across = _runs_across(grid, block, len(used), options)
    fields, jobs = (block.rows, used) if across else (used, block.rows)
    check_job_count(grid.source, len(jobs))
    view = grid
    if across:  # only this block's lines are turned, each keeping its number
        view = replace(grid, rows=[grid.rows[row] for row in block.rows]).transposed()
    cells = [
        replace(view.column(position if across else index, "", jobs), name=view.column_name(index))
        for position, index in enumerate(fields)
    ]
    named = not any(map(readings, cells[0].cells[:20])) and not is_value(cells[0].cells[0])
    order = options.order or _evident_order(grid, len(fields), across, named)
    roles = [_ROLES.get(letter, letter) for letter in order]
    columns = {role: column for role, column in zip(roles, cells, strict=True) if role != "x"}
    table = Table(
        grid.source, columns, grid.label, grid.decimal_point, notes=[columns_used(columns)]
    )
    table.parameters = block.parameters
    if not options.order and block.count is None:
        table.warnings.append(
            f"there are no headings, so --format {order} was assumed {ORDER_HELP}"
        )
    elif len(jobs) == len(fields) > 2 and not across:
        table.warnings.append(f"read a job a row; --format {order}-lines reads a job a column")
    return table


def _used_columns(grid: Grid, block: _Block) -> list[int]:
    if not block.rows:
        raise InputError(
            f"{grid.source}, {grid.row_name(block.count_row)}: no jobs follow the count "
            f"{block.count}; a job needs a processing time and a due date"
        )
    first = grid.rows[block.rows[0]]
    used = [index for index, cell in enumerate(first) if cell != ""]
    for index in block.rows:
        found = len(filled(grid.rows[index]))
        if found != len(used):
            is_route = len(used) == 2 and index == block.rows[1] and found % 2 == 0
            hint = "; for a job shop, give --format jsplib" if is_route else _orlib_hint(len(used))
            raise InputError(
                f"{grid.source}, {grid.row_name(index)}: {counted(found, 'value')}, but "
                f"{grid.row_name(block.rows[0])} has {len(used)}{hint}"
            )
    return used


def _orlib_hint(width: int) -> str:
    return "; for an OR-Library file, give --format orlib" if width > 5 else ""


def _runs_across(grid: Grid, block: _Block, width: int, options: Options) -> bool:
    """Return whether each line holds one quantity of all jobs."""
    height = len(block.rows)
    shapes = {False: (height, width), True: (width, height)}
    if options.lines:
        del shapes[False]
    if block.count is not None:
        shapes = {across: shape for across, shape in shapes.items() if shape[0] == block.count}
        if not shapes:
            raise InputError(
                f"{grid.source}, {grid.row_name(block.count_row)}: announces {block.count} jobs, "
                f"but {height} rows of {width} values follow{_orlib_hint(width)}"
            )
    sizes = [len(options.order)] if options.order else range(2, 6)
    for across, (_, fields) in shapes.items():
        if fields in sizes:
            return across
    expected = f"--format {options.order}" if options.order else "a list of jobs"
    raise InputError(
        f"{grid.source}: {height} rows of {width} values do not fit {expected}{_orlib_hint(width)}"
    )


def _evident_order(grid: Grid, fields: int, across: bool, named: bool) -> str:
    order = "jpd" if named else "pd"
    if fields == len(order):
        return order
    examples = {2: "pd", 3: "pdw, pwd or jpd", 4: "jpdw or jpwd", 5: "jpdwx"}[fields]
    raise InputError(
        f"{grid.source}: {fields} {'lines' if across else 'columns'} without headings could be in "
        f"any order; name it with --format {examples} {ORDER_HELP}"
    )
