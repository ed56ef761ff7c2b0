"""Splits text into cells, finding out what separates them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import dropwhile, takewhile

from solvers.core.errors import InputError, require
from solvers.files.grid import Grid, Row, filled, is_value, unquoted
from solvers.files.headings.header import COMPLETE, Wanted, likeliest_header
from solvers.files.headings.meaning import is_known_heading
from solvers.files.limits import HEADER_SEARCH, MAX_JOBS, check_cell_count

_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=\n)', re.IGNORECASE)
_WORD = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
_WIDE_GAP = re.compile(r"\s{2,}|\t")
_LABELLED = re.compile(r"([^\W\d][^:=]{0,60})[:=](.*)")
_LIST_ITEM = re.compile(r"[^\s,;\[\]{}\"']+")
_UNCUT = re.compile(r"[^\s\d][,;|]|[,;|][^\s\d]")
_LEFTOVER = re.compile(r"[,;]$|[;\t|]|\d +\d|^[\d.]+,(?!\d{3}\b)[\d.]+,\d")
_RUN_ON = re.compile(r"[,;|][\d.]+[,;|][\d.]+$")
_SAMPLE_LENGTH = 50_000


def text_grid(source: str, text: str, wanted: Wanted) -> Grid:
    """Split the text in the way that gives the likeliest table."""
    require(
        text.count("\n") <= MAX_JOBS + HEADER_SEARCH,
        f"{source}: more rows than the limit of {MAX_JOBS:,} jobs",
    )
    check_cell_count(source, max(map(text.count, ",;\t|")))
    if declared := _DECLARED.match(text):
        return _separated(declared[1], source, text[declared.end() :])
    lines = text.split("\n", HEADER_SEARCH)[:HEADER_SEARCH]
    sample = "\n".join(line[:_SAMPLE_LENGTH] for line in lines)
    splitters: list[Callable[[str, str], Grid]] = [
        *(partial(_separated, mark, lenient=True) for mark in "\t;|" if mark in sample),
        partial(_spaced, _words),
        partial(_separated, ",", lenient=True),
        partial(_spaced, _WIDE_GAP.split),
    ]
    if any(_is_regular(_separated(mark, source, sample, lenient=True)) for mark in ",\t"):
        splitters = [each for each in splitters if getattr(each, "func", None) is not _spaced]
    if likeliest_header(_labelled(source, sample), wanted)[0] >= COMPLETE:
        splitters.append(_labelled)
    best = max(splitters, key=lambda split: _merit(split(source, sample), wanted))
    if isinstance(best, partial) and best.func is _separated:
        return best(source, text, lenient=False)
    return best(source, text)


def _is_regular(grid: Grid) -> bool:
    """Return whether a row of three or more headings stands over rows that are all just as long.

    A blank row ends them, as another table may follow.
    """
    rows = list(dropwhile(lambda row: len(filled(row)) < 2, grid.rows))
    if len(rows) < 2 or len(rows[0]) < 3 or any(map(is_value, rows[0])) or "" in rows[0][1:]:
        return False
    return {len(row) for row in takewhile(filled, rows[1:])} == {len(rows[0])}


def _merit(grid: Grid, wanted: Wanted) -> tuple[bool, float, int, bool, int]:
    """Return a key by which to rank the ways of splitting a text.

    A full header over values counts most, and then that many rows are alike and split cleanly.
    """
    rows = [cells for row in grid.rows if len(cells := filled(row[:HEADER_SEARCH])) > 1]
    clean = [row for row in rows if any(map(is_value, row)) and not _has_leftovers(row)]
    likeness, header = likeliest_header(grid, wanted)
    headed = likeness >= COMPLETE
    if headed and header in grid.rows:
        alike = sum(len(row) == len(header) for row in grid.rows)
        # "part,processing time,due date" makes known headings at its spaces too, but over nothing.
        uncut = grid.kind == "spaced" and any(_UNCUT.search(str(cell)) for cell in header)
        headed = not uncut or any(len(row) == len(header) for row in clean)
    else:
        alike = max(Counter(map(len, rows)).values(), default=0)
    if likeness < COMPLETE // 2:  # "Lot" and "Job" start many a name
        likeness = 0
    # Commas and spaces occur in names and numbers too: in "Lot 1,400,900", commas free more values.
    unmistakable = grid.kind == "separated" and not grid.decimal_point
    values = sum(is_value(cell) for row in clean for cell in row)
    return headed, alike + len(clean), likeness, unmistakable, values


def _has_leftovers(row: Row) -> bool:
    """Return whether a number still has a separator on it, as when "3, 5" is split at the space."""
    if all(str(cell).endswith((",", ";")) for cell in row[:-1]):
        return True
    return any((_LEFTOVER if is_value(cell) else _RUN_ON).search(str(cell)) for cell in row)


def _separated(mark: str, source: str, text: str, lenient: bool = False) -> Grid:
    rows: list[list[str]] = []
    reader = csv.reader(io.StringIO(text), delimiter=mark, skipinitialspace=mark != " ")
    try:
        rows.extend([cell.strip() for cell in row] for row in reader)
    except csv.Error:
        require(lenient, f"{source}, row {len(rows) + 1}: a cell is too long or a quote not closed")
    if not lenient and '"' in text:
        _refuse_swallowed_rows(source, rows, mark)
        if '"""' in text:
            rows = [list(map(unquoted, row)) for row in rows]
    return Grid(source, rows, "separated", decimal_point=mark == ",")


def _refuse_swallowed_rows(source: str, rows: list[list[str]], mark: str) -> None:
    """Refuse a stray quote, which makes one cell of all up to the next quote, jobs included."""
    separators = max(len(filled(row)) for row in rows[:HEADER_SEARCH] or [[]]) - 1
    for number, row in enumerate(rows, 1):
        for cell in row:
            if (
                "\n" in cell
                and cell.count(mark) >= separators
                and re.search(rf"\d\n|[{re.escape(mark)}]\d", cell)
            ):
                raise InputError(f"{source}, row {number}: a quote is opened but not closed")


def _spaced(split: Callable[[str], list[str]], source: str, text: str) -> Grid:
    check_cell_count(source, text.count(" ") - text.count("  ") * 2)
    rows = [split(line.strip()) for line in text.split("\n")]
    return Grid(source, rows, "spaced", decimal_point=True)


def _words(line: str) -> list[str]:
    """Split at spaces, but keep "due date (h)" and anything in quotes together."""
    if '"' in line:
        return [quoted or plain for quoted, plain in _WORD.findall(line)]
    words = line.split()
    if len(words) < 2 or is_value(words[1]):
        return words
    if words[0] == "#" and is_known_heading(words[1]):
        del words[0]
    cells = words[:1]
    for word in words[1:HEADER_SEARCH]:
        if word.startswith(("(", "[")) or is_known_heading(f"{cells[-1]} {word}"):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells + words[HEADER_SEARCH:]


def _labelled(source: str, text: str) -> Grid:
    """Split lists such as "p = [3, 1, 4]", or a label with its values on the lines below."""
    rows: list[list[str]] = []
    current: list[str] = []
    for line in map(str.strip, text.split("\n")):
        if match := _LABELLED.match(line):
            current = [match[1].strip(), *_LIST_ITEM.findall(match[2])]
            rows.append(current)
        elif line[:1].isalpha() and is_known_heading(line):
            current = [line]
            rows.append(current)
        else:
            if not line.startswith(("#", "//")):
                current += _LIST_ITEM.findall(line)
            rows.append([])
    return Grid(source, rows, "spaced", decimal_point=True)
