"""Finds the grids that are in a layout other than the plain form."""

from collections.abc import Sequence

from solvers.files.grid import Grid
from solvers.files.headings.header import candidates
from solvers.files.options import Options
from solvers.files.tables.blocks import find_block
from solvers.files.tables.reshaping.lookup import with_times_looked_up
from solvers.files.tables.reshaping.plain_form import Reshaped
from solvers.files.tables.reshaping.wide import with_a_row_for_each_machine


def reshaped(listing: Sequence[Grid], beside: Sequence[Grid], options: Options) -> list[Reshaped]:
    """Return the plain form of each grid of `listing` that is in another layout.

    The grids `beside` them may complete them.
    """
    if options.order:
        return []
    has_times = any(
        find_block(grid, lambda block: "p" in candidates(block.titles, options.wanted))
        for grid in listing
    )
    found = [] if has_times else with_a_row_for_each_machine([*listing, *beside], options)
    found = found or with_times_looked_up([*listing, *beside], options)
    sources = {grid.source for grid in listing}
    return [each for each in found if sources & each.sources]
