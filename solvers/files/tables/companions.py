"""Values that business systems export as two cells: "90 | min", or "2026-03-02 | 14:00"."""

from dataclasses import replace

from solvers.files.grid import Column, filled, text_of
from solvers.files.headings.meaning import read_heading
from solvers.files.headings.rates import rate_in_cell
from solvers.files.headings.units import unit_named
from solvers.files.headings.vocabulary import columns as vocabulary
from solvers.files.headings.words import key, keys, mentions, words
from solvers.files.values import dates

_UNIT_HEADINGS = keys(vocabulary.UNIT_HEADINGS)
_CLOCK_HEADINGS = keys(vocabulary.CLOCK_HEADINGS)


def completes(right: Column, left: Column) -> bool:
    """Return whether the right column holds the left one's units, or its times of day."""
    heading, cells = words(right.title), set(filled(right.cells))
    if not cells:
        return False
    if not heading or mentions(right.title, _UNIT_HEADINGS):
        return all(
            isinstance(text, str) and (unit_named(text) or rate_in_cell(text)) for text in cells
        )
    roles = read_heading(right.title).role, read_heading(left.title).role
    if key(heading) not in _CLOCK_HEADINGS and roles not in (("d", "d"), ("r", "r")):
        return False
    dated = any(map(dates.moments, filled(left.cells)[:1]))
    return dated and all(dates.time_of_day(cell) is not None for cell in cells)


def joined(left: Column, right: Column) -> Column:
    """Join two columns into one. A unit beside no value gives a blank cell."""
    pairs = zip(left.cells, right.cells, strict=True)
    cells = [f"{text_of(value)} {rest}".strip() if value != "" else "" for value, rest in pairs]
    return replace(left, name=f"{left.name} with {right.name}", cells=cells)
