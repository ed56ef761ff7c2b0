"""Writing columns as a workbook."""

import io
import re
from collections.abc import Mapping, Sequence
from datetime import datetime, time
from itertools import count
from typing import Any

from xlsxwriter import Workbook

from solvers.core.errors import require
from sweep.common.safe_text import printable

Columns = Mapping[str, Sequence[Any]]

_LONGEST_TITLE = 31
_MOST_ROWS = 2**20 - 1  # of a sheet, below its headings
_NOT_IN_TITLES = re.compile(r"[\[\]:*?/\\]|^'|'$")
_COLUMN_WIDTH = 20


def workbook(sheets: Sequence[tuple[str, Columns]]) -> bytes:
    """Make an xlsx file of these sheets, each given by its title and its columns by heading."""
    rows = max(len(values) for _, columns in sheets for values in columns.values())
    require(
        rows <= _MOST_ROWS,
        f"the plan has {rows:,} rows, but a sheet holds {_MOST_ROWS:,}: save it as .csv",
    )
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        formats = {
            datetime: book.add_format({"num_format": "yyyy-mm-dd h:mm:ss"}),
            time: book.add_format({"num_format": "h:mm:ss"}),
        }
        taken = {"history"}  # Excel keeps this title for itself
        for title, columns in sheets:
            sheet = book.add_worksheet(_free_title(title, taken))
            _lay_out(sheet, len(columns))
            for number, (heading, values) in enumerate(columns.items()):
                sheet.write_string(0, number, heading, bold)
                _write_column(sheet, number, values, formats)
    return file.getvalue()


def _free_title(wanted: str, taken: set[str]) -> str:
    """Change a sheet's title as far as Excel needs, and add it to those that are taken."""
    # Excel counts a character outside the basic plane twice.
    units = printable(wanted).encode("utf-16-le")
    for number in count(1):
        suffix = f" ({number})" if number > 1 else ""
        stem = units[: 2 * (_LONGEST_TITLE - len(suffix))].decode("utf-16-le", "ignore")
        title = _NOT_IN_TITLES.sub("_", stem) + suffix
        if title.casefold() not in taken:
            break
    taken.add(title.casefold())
    return title


def _lay_out(sheet: Any, columns: int) -> None:
    """Keep a sheet's headings in view, on the screen and on each printed page."""
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)  # one page wide, and as many long as it takes
    sheet.set_column(0, columns - 1, _COLUMN_WIDTH)


def _write_column(
    sheet: Any, column: int, values: Sequence[Any], formats: Mapping[type, Any]
) -> None:
    for row, value in enumerate(values, 1):
        if isinstance(value, str):
            _write_text(sheet, row, column, printable(value))
        elif value is not None:
            sheet.write(row, column, value, formats.get(type(value)))


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    """Write text as text, where `sheet.write` would make a formula or a link of some."""
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup, unless it comes in parts.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text)
