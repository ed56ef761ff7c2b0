"""Measures a zipped workbook before it is opened, and brings its faulty cells to light.

A few kilobytes can unpack to gigabytes, or name a cell so far out that the reader, which stores
sheets densely, would run out of memory.
"""

import io
import re
import zipfile

from solvers.core.errors import require
from solvers.files.limits import MAX_UNPACKED_BYTES, MEGABYTE, check_cell_count

_XLSX_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")
_XLSX_ROW = re.compile(rb"""<(?:\w+:)?row\s[^>]*?\br=["'](\d+)["'][^>]*(?<!/)>\s*<(?:\w+:)?c>""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)((?:\s[^>]*)?)>")
_ODS_REPEAT = re.compile(rb"""-repeated=["'](\d+)""")
_XLSX_ERROR = re.compile(rb"""(<(?:\w+:)?c\s[^>]*?\bt=["'])e(?=["'])""")
_XLSX_UNSAVED = re.compile(
    rb"""<c(\s+r="\w+"(?:\s+s="\d+")?)(?:\s+t="n")?\s*><f[^>/]*>([^<]+)</f>(?:<v\s*/>|<v></v>)?</c>"""
)
# XlsxWriter works out no formula. It saves each with the value 0, and asks for them to be redone.
_XLSX_ZERO = re.compile(rb"(?<=</f>)<v>0</v>")
_TO_BE_REDONE = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")
_ODS_ERROR = re.compile(rb"""\soffice:string-value=""(?=[^>]*\bcalcext:value-type="error")""")


def checked_package(source: str, data: bytes) -> bytes:
    """Check a zipped workbook's size, and return it with its faulty cells turned into text.

    Those are errors and formulas without a value, both of which the reader would drop.
    """
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        names = package.namelist()
        require(
            sum(member.file_size for member in package.infolist()) <= MAX_UNPACKED_BYTES,
            f"{source}: unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB",
        )
        require(
            "content.xml" in names or "xl/workbook.xml" in names,
            f"{source}: this is an archive, but not xlsx or ods; save the jobs as CSV or xlsx",
        )
        cells = 0
        rewritten = {}
        is_stale = "xl/workbook.xml" in names and _TO_BE_REDONE.search(
            package.read("xl/workbook.xml")
        )
        for name in names:
            content = package.read(name)  # fails if the stated size was untrue
            cells += _ods_extent(content) if name == "content.xml" else _xlsx_extent(content)
            check_cell_count(source, cells)
            shown = _faults_as_text(content, bool(is_stale))
            if shown != content:
                rewritten[name] = shown
        if not rewritten:
            return data
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as copy:
            for name in dict.fromkeys(names):
                copy.writestr(name, rewritten.get(name) or package.read(name))
        return buffer.getvalue()


def _faults_as_text(content: bytes, is_stale: bool) -> bytes:
    if b't="e"' in content or b"t='e'" in content:
        content = _XLSX_ERROR.sub(rb"\1str", content)
    if formulas := content.count(b"</f>"):
        if is_stale and len(_XLSX_ZERO.findall(content)) == formulas:
            content = _XLSX_ZERO.sub(b"", content)
        content = _XLSX_UNSAVED.sub(rb'<c\1 t="str"><v>=\2</v></c>', content)
    return _ODS_ERROR.sub(b"", content) if b'value-type="error"' in content else content


def _xlsx_extent(sheet: bytes) -> int:
    cells = _XLSX_CELL.findall(sheet)
    rows = {row for _, row in cells}.union(_XLSX_ROW.findall(sheet))
    columns = {column for column, _ in cells}
    return max(map(int, rows), default=0) * max(map(_column_number, columns), default=1)


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters[:10].upper():
        number = 26 * number + letter - ord("A") + 1
    return number


def _ods_extent(content: bytes) -> int:
    """Return how many cells an ods file's sheets span.

    Empty cells are repeated out to a sheet's edge, so only those with a value count.
    """
    total = row = column = height = width = 0
    for tag, attributes in _ODS_TAG.findall(content):
        match = _ODS_REPEAT.search(attributes)
        repeat = int(match[1]) if match else 1
        if tag == b"table":
            total, row, height, width = total + height * width, 0, 0, 0
        elif tag == b"table-row":
            row, column = row + repeat, 0
        else:
            column += repeat
            if b"value" in attributes or b"formula" in attributes:
                height, width = row, max(width, column)
    return total + height * width
