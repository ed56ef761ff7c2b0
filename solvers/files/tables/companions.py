"""Business systems export one value as two cells: "90 | min", or "2026-03-02 | 14:00"."""

from dataclasses import replace

from solvers.files.grid import Column, filled, text_of
from solvers.files.headings.units import unit_named
from solvers.files.headings.vocabulary import columns as vocabulary
from solvers.files.headings.words import key, keys, phrases, words
from solvers.files.values import dates

_UNIT_HEADINGS = keys(vocabulary.UNIT_HEADINGS)
_CLOCK_HEADINGS = keys(vocabulary.CLOCK_HEADINGS)


def completes(right: Column, left: Column) -> bool:
    heading, cells = words(right.title), set(filled(right.cells))
    if not cells:
        return False
    if not heading or _UNIT_HEADINGS.intersection(phrases(heading)):
        return all(isinstance(cell, str) and unit_named(cell) for cell in cells)
    if key(heading) not in _CLOCK_HEADINGS or not dates.moments(left.cells[0]):
        return False
    return all(dates.time_of_day(cell) is not None for cell in cells)


def joined(left: Column, right: Column) -> Column:
    pairs = zip(left.cells, right.cells, strict=True)
    cells = [f"{text_of(value)} {rest}".strip() for value, rest in pairs]
    return replace(left, name=f"{left.name} with {right.name}", cells=cells)
