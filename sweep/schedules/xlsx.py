"""Writes columns as a workbook.

openpyxl makes the package, with its sheets, headings and styles. The rows are put in as text,
since its object for each cell makes a long list take ten times as long.
"""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, time
from itertools import count
from typing import Any
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel

from sweep.common.safe_text import printable

Columns = Mapping[str, Sequence[Any]]

_LONGEST_TITLE, _LONGEST_TEXT = 31, 32_767
_NOT_IN_TITLES = re.compile(r"[\[\]:*?/\\]|^'|'$")
_END_OF_ROWS = b"</sheetData>"
_ROWS_AT_ONCE = 10_000


def workbook(sheets: Sequence[tuple[str, Columns]]) -> bytes:
    """Each sheet has a title, which is changed as far as Excel needs, and columns by heading."""
    book = Workbook(write_only=True)
    taken = {"history"}  # Excel keeps this one for itself
    for title, columns in sheets:
        _add_headings(book.create_sheet(_free_title(title, taken)), list(columns))
    samples = {datetime: datetime(2000, 1, 1), time: time()}
    styles = {kind: WriteOnlyCell(book.worksheets[0], it).style_id for kind, it in samples.items()}
    empty, full = io.BytesIO(), io.BytesIO()
    book.save(empty)

    rows = {sheet.path[1:]: own for sheet, (_, own) in zip(book.worksheets, sheets, strict=True)}
    with ZipFile(empty) as source, ZipFile(full, "w", ZIP_DEFLATED, compresslevel=3) as target:
        for name in source.namelist():
            if name not in rows:
                target.writestr(name, source.read(name))
                continue
            before, after = source.read(name).split(_END_OF_ROWS)
            with target.open(name, "w") as part:
                part.write(before)
                part.writelines(_rows(rows[name], styles))
                part.write(_END_OF_ROWS + after)
    return full.getvalue()


def _free_title(wanted: str, taken: set[str]) -> str:
    # Excel counts a character outside the basic plane twice.
    units = printable(wanted).encode("utf-16-le")
    for number in count(1):
        suffix = f" ({number})" * (number > 1)
        stem = units[: 2 * (_LONGEST_TITLE - len(suffix))].decode("utf-16-le", "ignore")
        title = _NOT_IN_TITLES.sub("_", stem) + suffix
        if title.casefold() not in taken:
            break
    taken.add(title.casefold())
    return title


def _add_headings(sheet: Any, headings: list[str]) -> None:
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    cells = [WriteOnlyCell(sheet, heading) for heading in headings]
    for number, cell in enumerate(cells, 1):
        cell.font = Font(name="Calibri", size=11, bold=True)
        sheet.column_dimensions[get_column_letter(number)].width = 20
    sheet.append(cells)
    sheet.close()  # or each sheet would hold a file open


def _rows(columns: Columns, styles: Mapping[type, int]) -> Iterator[bytes]:
    for first in range(0, max(map(len, columns.values())), _ROWS_AT_ONCE):
        numbers = list(map(str, range(first + 2, first + 2 + _ROWS_AT_ONCE)))
        cells = [
            _cells(get_column_letter(k), numbers, column[first : first + _ROWS_AT_ONCE], styles)
            for k, column in enumerate(columns.values(), 1)
        ]
        rows = zip(numbers, map("".join, zip(*cells, strict=True)), strict=False)
        yield "".join([f'<row r="{number}">{row}</row>' for number, row in rows]).encode()


def _cells(
    letter: str, numbers: list[str], values: Sequence[Any], styles: Mapping[type, int]
) -> list[str]:
    def cell(number: str, value: Any) -> str:
        kind = type(value)
        if kind is int or kind is float:
            return f'<c r="{letter}{number}"><v>{value}</v></c>'
        if kind is str:  # typed as text, so "=1+1" is no formula
            text = f'<t xml:space="preserve">{escape(printable(value)[:_LONGEST_TEXT])}</t>'
            return f'<c r="{letter}{number}" t="inlineStr"><is>{text}</is></c>'
        if kind is bool:
            return f'<c r="{letter}{number}" t="b"><v>{value:d}</v></c>'
        if value is None:
            return ""
        return f'<c r="{letter}{number}" s="{styles[kind]}"><v>{to_excel(value)}</v></c>'

    return list(map(cell, numbers, values))
