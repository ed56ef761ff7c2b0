"""Reads the sheets of xlsx, xls and ods files."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from solvers.core.errors import InputError, require
from solvers.files.grid import Cell, Grid, unquoted
from solvers.files.grids.packages import checked_package
from solvers.files.headings.header import listing
from solvers.files.limits import HEADER_SEARCH, check_cell_count, check_job_count

Errors = dict[tuple[int, int], str]  # by row and column

_MOST_BESIDE = 5_000_000  # cells of a sheet that is hidden, or was not asked for
_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    """Return whether the bytes begin as those of an xlsx, xls or ods file."""
    return data.startswith((_ZIP, _COMPOUND_FILE))


def workbook_grids(source: str, data: bytes, sheet: str | None) -> list[Grid]:
    """Read a workbook's sheets, with the one that was asked for first."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _as_input_error(source):
        if data.startswith(_ZIP):
            data = checked_package(source, data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        names = [each.name for each in sheets]
        hidden = {each.name for each in sheets if each.visible != SheetVisibleEnum.Visible}
        chosen = None if sheet is None else _chosen(source, names, sheet)
        errors = _errors_in_xls(data) if data.startswith(_COMPOUND_FILE) else {}
        grids = []
        for name in sorted(names, key=lambda name: name != chosen):
            place = f"{source}, sheet {name!r}" if len(sheets) > 1 else source
            content, is_hidden = book.get_sheet_by_name(name), name in hidden - {chosen}
            if (is_hidden or chosen not in (None, name)) and _cells_in(content) > _MOST_BESIDE:
                continue
            rows = _rows(place, content, errors.get(name, {}))
            grids.append(Grid(place, rows, "sheet", name, is_hidden=is_hidden))
    return grids


def _cells_in(sheet: Any) -> int:
    last_row, last_column = sheet.end or (0, 0)
    return int((last_row + 1) * (last_column + 1))


def _rows(place: str, sheet: Any, errors: Errors) -> list[list[Cell]]:
    check_cell_count(place, _cells_in(sheet))
    check_job_count(place, sheet.height - HEADER_SEARCH)
    rows = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
    for (row, column), text in errors.items():
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = text
    return rows


def _errors_in_xls(data: bytes) -> dict[str, Errors]:
    """Return the error cells of an xls file, by sheet.

    Calamine would give an empty cell for each, which passes for 0 in some columns.
    """
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
    return {
        sheet.name: {
            (row, column): xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A")
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        }
        for sheet in book.sheets()
    }


@contextmanager
def _as_input_error(source: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in the Rust reader is no Exception
        raise InputError(
            f"{source}: cannot be read as a workbook; it may be damaged or locked ({error})"
        ) from None


def _chosen(source: str, names: list[str], sheet: str) -> str:
    matches = [name for name in names if name.strip().casefold() == sheet.strip().casefold()]
    matches += [name for number, name in enumerate(names, 1) if str(number) == sheet]
    require(matches, f"{source}: there is no sheet {sheet!r}, only {listing(names)}")
    return matches[0]


def _cell(value: Cell) -> Cell:
    if isinstance(value, float):
        # A spreadsheet shows 15 digits. Beyond them lies the noise of 0.1 + 0.2.
        return int(value) if value.is_integer() else float(f"{value:.15g}")
    if isinstance(value, str | bool):
        return unquoted(str(value).strip())
    return value
