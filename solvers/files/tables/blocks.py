"""Plain tables: a row of headings over rows of cells, with nothing to be guessed between them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from solvers.files.grid import Column, Grid, filled, is_value, text_of

_MOST_TITLE_ROWS = _MOST_GAPS = 20
_MOST_ROWS = 100_000  # that are searched for gaps
_WIDEST = 1000


@dataclass(frozen=True)
class Block:
    """The table under the row `header` of a grid."""

    grid: Grid
    header: int

    @cached_property
    def titles(self) -> list[str]:
        """The headings."""
        return list(map(text_of, self.grid.rows[self.header][:_WIDEST]))

    @cached_property
    def rows(self) -> list[int]:
        """The grid's rows below the headings that are not blank."""
        below = range(self.header + 1, len(self.grid.rows))
        return [index for index in below if filled(self.grid.rows[index])]

    @cached_property
    def columns(self) -> list[Column]:
        """A column for each heading, and for any cells that stand further out."""
        width = min(_WIDEST, max(map(len, self.grid.rows[self.header :])))
        titles = [*self.titles, *[""] * (width - len(self.titles))]
        return [self.grid.column(index, title, self.rows) for index, title in enumerate(titles)]


def find_block(grid: Grid, accepts: Callable[[Block], object]) -> Block | None:
    """Return the first table near the top of the grid that is accepted."""
    top = (index for index, row in enumerate(grid.rows) if filled(row))
    blocks = (Block(grid, index) for index in islice(top, _MOST_TITLE_ROWS))
    return next((block for block in blocks if accepts(block) and block.rows), None)


def has_only_words(block: Block) -> bool:
    """Return whether the block's first row holds no values, and so can be one of headings."""
    return not any(map(is_value, filled(block.titles)))


def split_at_gaps(grid: Grid, begins_a_table: Callable[[Grid, int, str], bool]) -> list[Grid]:
    """Cut a grid into parts, at each blank row below which another table begins.

    `begins_a_table` is given the grid, the row of the headings, and any title above them. A part's
    label is its title. Rows keep their numbers.
    """
    if grid.kind == "json":
        return [grid]
    cuts = [(0, grid.label)]
    for gap in islice(_gaps(grid.rows[:_MOST_ROWS]), _MOST_GAPS):
        has_title = len(filled(grid.rows[gap])) == 1 and gap + 1 < len(grid.rows)
        title = text_of(filled(grid.rows[gap])[0]) if has_title else ""
        header = gap + 1 if has_title else gap
        if begins_a_table(grid, header, title):
            cuts.append((gap, title))
    if len(cuts) == 1:
        return [grid]
    ends = [*(gap for gap, _ in cuts[1:]), len(grid.rows)]
    first, *others = (
        replace(grid, rows=[*[()] * gap, *grid.rows[gap:end]], label=label)
        for (gap, label), end in zip(cuts, ends, strict=True)
    )
    if len(others) == 1:
        return [first, replace(others[0], source=f"{grid.source}, below the jobs")]
    sources = (f"{grid.source}, from {grid.row_name(gap)}" for gap, _ in cuts[1:])
    return [
        first,
        *(replace(part, source=source) for part, source in zip(others, sources, strict=True)),
    ]


def _gaps(rows: Sequence[Sequence[object]]) -> Iterator[int]:
    """Return the rows that follow a blank one, once some row has held a value."""
    has_values = (
        any(isinstance(cell, int | float) or is_value(str(cell)) for cell in row) for row in rows
    )
    first = next((index for index, has in enumerate(has_values) if has), len(rows))
    later = range(max(first + 2, 3), len(rows))
    return (index for index in later if not any(rows[index - 1]) and any(rows[index]))
