"""Turns a file of any kind into grids."""

import re
import sys
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO

from solvers.core.errors import InputError, require
from solvers.files.grid import Grid, cell_at, text_of
from solvers.files.grids.decoding import decode
from solvers.files.grids.json import is_json, json_grids
from solvers.files.grids.text import text_grid
from solvers.files.grids.workbooks import is_workbook, workbook_grids
from solvers.files.headings.header import Wanted
from solvers.files.limits import MAX_FILE_BYTES, MEGABYTE

STANDARD_INPUT = "-"
# Their lists pair names with values, and would be misread as rows of numbers.
_MODELLING_LANGUAGES = {
    "AMPL": re.compile(r"^[ \t]*(?:param\b[^;=]{0,500}|set[ \t]+\w+[ \t]*):=", re.MULTILINE),
    "GAMS": re.compile(
        r"^[ \t]*(?:parameters?|table)\s+\w+\(\w[\w, ]*\)", re.MULTILINE | re.IGNORECASE
    ),
}
_SAMPLE = 20_000


@lru_cache(1)
def _read_once(stream: BinaryIO) -> bytes:
    """Read a stream and keep its bytes: a list may be read again, but a pipe cannot be."""
    return stream.read(MAX_FILE_BYTES + 1)


def content_of(source: str, path: str | Path) -> bytes:
    """Read the bytes of a file, or of standard input."""
    try:
        if path == STANDARD_INPUT:
            data = _read_once(sys.stdin.buffer)
        else:
            with Path(path).open("rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{source}: {error.strerror}") from None
    require(
        len(data) <= MAX_FILE_BYTES,
        f"{source}: larger than the limit of {MAX_FILE_BYTES // MEGABYTE} MB",
    )
    return data


def grids_in_file(source: str, data: bytes, encoding: str | None) -> list[Grid]:
    """Return the grids of a file that holds something other than jobs."""
    content = data if is_workbook(data) else text_of_file(source, data, encoding)[0]
    return grids_of(source, content, {}, None)


def text_of_file(source: str, data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """Decode a file, and refuse kinds of text that are not read. Return it with any warning."""
    text, warnings = decode(source, data, encoding)
    require(text and not text.isspace(), f"{source}: the file is empty")
    require(
        not text.lstrip()[:20].lower().startswith(("<?xml", "<html", "<!doctype", "<table")),
        f"{source}: this is HTML or XML; open it in a spreadsheet and save it as CSV or xlsx",
    )
    for language, statement in _MODELLING_LANGUAGES.items():
        if statement.search(text, 0, _SAMPLE) and ";" in text:
            raise InputError(
                f"{source}: this is {language} data, which is not read; save the jobs as CSV, "
                "with the headings job, processing_time and due_date"
            )
    return text, warnings


def grids_of(source: str, content: str | bytes, wanted: Wanted, sheet: str | None) -> list[Grid]:
    """Return the grids in `content`, which is text or a workbook's bytes."""
    if isinstance(content, bytes):
        return [_unpacked(each, wanted) for each in workbook_grids(source, content, sheet)]
    if is_json(content):
        return json_grids(source, content, wanted)
    return [text_grid(source, content, wanted)]


def _unpacked(sheet: Grid, wanted: Wanted) -> Grid:
    """Split a sheet that has whole lines in its first column, as a wrongly opened CSV does."""
    if not sheet.rows or max(map(len, sheet.rows)) > 1:
        return sheet
    text = "\n".join(text_of(cell_at(row, 0)) for row in sheet.rows)
    return replace(
        text_grid(sheet.source, text, wanted), label=sheet.label, is_hidden=sheet.is_hidden
    )
