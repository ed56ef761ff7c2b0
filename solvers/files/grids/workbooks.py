"""Reads the sheets of xlsx, xls and ods files."""

import io
from collections.abc import Iterator
from contextlib import contextmanager

from solvers.core.errors import InputError, require
from solvers.files.grid import Cell, Grid
from solvers.files.grids.packages import checked_package
from solvers.files.headings.header import listing
from solvers.files.limits import HEADER_SEARCH, check_cell_count, check_job_count

_TALLEST_BESIDE = 100_000
_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def workbook_grids(source: str, data: bytes, sheet: str | None) -> list[Grid]:
    """The visible sheets, or the one asked for and then the others, which may complete it."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _as_input_error(source):
        if data.startswith(_ZIP):
            data = checked_package(source, data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        names = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
        if sheet is not None:
            chosen = _chosen(source, [each.name for each in sheets], sheet)
            names = [chosen, *(name for name in names if name != chosen)]
        grids: list[Grid] = []
        for name in names:
            place = f"{source}, sheet {name!r}" if len(sheets) > 1 else source
            content = book.get_sheet_by_name(name)
            last_row, last_column = content.end or (0, 0)
            if sheet is not None and grids and content.height > _TALLEST_BESIDE:
                continue
            check_cell_count(place, (last_row + 1) * (last_column + 1))
            check_job_count(place, content.height - HEADER_SEARCH)
            rows = [list(map(_cell, row)) for row in content.to_python(skip_empty_area=False)]
            grids.append(Grid(place, rows, "sheet", name))
    return grids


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
        return str(value).strip()
    return value
