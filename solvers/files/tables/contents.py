"""What a column's cells say of its role, where its heading says too little or misleads."""

import re
from collections.abc import Sequence

from solvers.files.grid import Cell, Column, Row, cell_at, filled, is_value, text_of
from solvers.files.headings.header import Candidates, Wanted, candidates
from solvers.files.headings.meaning import ROLE_NAMES, read_heading
from solvers.files.headings.vocabulary import columns as vocabulary
from solvers.files.headings.words import folded, keys, mentions, words
from solvers.files.table import Table
from solvers.files.tables.routing import agrees_within
from solvers.files.values import dates

_RESULTS = keys(vocabulary.DERIVED) - keys("completion")
_NEITHER = keys(vocabulary.NOT_DUE) | keys(vocabulary.COSTS) | keys(vocabulary.IDENTIFIERS)
_UNSPACED = [word for word in _NEITHER if len(word) > 1 and not word.isascii()]
_ISO_SPAN = re.compile(r"PT?\d")
_SAMPLE = 200


def is_date(cell: Cell) -> bool:
    """Return whether the cell can be read as a date."""
    return bool(dates.moments(cell))


def is_time(cell: Cell) -> bool:
    """Return whether a cell holds something like a length of time or a moment."""
    return is_value(cell) or is_date(cell) or bool(_ISO_SPAN.match(str(cell)))


def fitting_candidates(titles: Row, rows: Sequence[Row], wanted: Wanted) -> Candidates:
    """Return the columns that could play each role, judged by both headings and cells.

    Dates and words are no processing times or quantities, if another column can hold those.
    """
    found = candidates(titles, wanted)
    kept = list(titles)
    for role in {"quantity", "per", "p"}.difference(wanted):
        for index in found.get(role, []):
            cells = filled([cell_at(row, index) for row in rows])
            wordy = not any(map(is_time, cells)) and role != "per"
            # "Pièce" may number the parts that the jobs make.
            numbering = role == "quantity" and index == 0 and counts_rows(cells)
            if wordy or numbering or 2 * sum(map(is_date, cells)) > len(cells):
                kept[index] = ""
    if kept == list(titles):
        return found
    others = fitting_candidates(kept, rows, wanted)
    return others if "p" in others else found


def take_only_possible(table: Table, role: str) -> bool:
    """Give a role to the only spare column that can hold it, and return whether there was one.

    The role is that of the due dates or of the quantities.
    """
    possible = [column for column in table.unused() if _could_hold_values(column, table, role)]
    dated = [column for column in possible if is_date(filled(column.cells)[0])]
    timed = [column for column in possible if read_heading(column.title).unit]
    if role == "d":
        possible = dated or timed or possible
    else:
        possible = [column for column in possible if column not in dated + timed]
    if len(possible) == 1:
        table.columns[role] = possible[0]
        table.warnings.append(
            f"took {possible[0].name} for the {ROLE_NAMES[role]}, as no other column can hold "
            f"them; --columns {role}=HEADING names another"
        )
    return len(possible) == 1


def _could_hold_values(column: Column, table: Table, role: str) -> bool:
    heading, cells = read_heading(column.title), filled(column.cells[:_SAMPLE])
    text = "".join(words(column.title))
    if heading.role or heading.rate or heading.step:
        return False
    if mentions(column.title, _RESULTS | _NEITHER) or any(word in text for word in _UNSPACED):
        return False
    if not text or counts_rows(cells):
        return False
    least = len(column.cells[:_SAMPLE]) / 2
    if "machine" in table.columns:
        least = 0 if role == "quantity" or agrees_within(table.columns["name"], column) else _SAMPLE
    return sum(map(is_time, cells)) > max(least, len(cells) / 2)


def folded_labels(column: Column) -> set[str]:
    """Return the different names in a column, without regard to case and spacing."""
    return {folded(text_of(cell)) for cell in set(column.cells) if cell != ""}


def counts_rows(cells: Row) -> bool:
    """Return whether the values are 1, 2, 3, … or 0, 1, 2, …"""
    texts = [text_of(cell) for cell in cells if is_value(cell)]
    numberings = ([str(first + row) for row in range(len(texts))] for first in (0, 1))
    return len(texts) > 1 and texts in numberings
