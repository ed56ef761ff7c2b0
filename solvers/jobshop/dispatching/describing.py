"""Filling in the table of facts, in any shop."""

import numpy as np

from solvers.core.arrays import Floats
from solvers.core.compiled import as_int, kernel
from solvers.core.spans import spans
from solvers.jobshop.dispatching import facts, option_facts
from solvers.jobshop.dispatching.floor import Floor, by_shop

describe = by_shop(facts.describe, option_facts.describe_pairs, option_facts.describe_stream)


def all_facts(floor: Floor) -> Floats:
    """Return the whole table of facts for the decision at which a rule has paused.

    A fact that this kind of shop lacks is 0.
    """
    table = np.zeros((facts.FACTS, floor.state[0]["count"]))
    _describe_all(floor, table.ravel())
    return table


@kernel
def _describe_all(floor: Floor, cells: Floats) -> None:
    view, table, width = spans(floor), spans(cells), floor.state[0].count
    describe(view, table, width, as_int(-1))
    for fact in range(facts.NIQ, facts.MAXWKR + 1):
        value = facts.shop_fact(view, as_int(fact))
        for column in range(width):
            table[fact * width + column] = value
