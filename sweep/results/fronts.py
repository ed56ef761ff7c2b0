"""Trade-offs between two things that should both be low."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import TypeVar

Item = TypeVar("Item")

IMPORTANCE = (
    "A term's importance is how far the choices would move without it, once the others have made "
    "up for it, as a share of that sum over all terms."
)


def unbeaten(cheapest_first: Iterable[Item], objective: Callable[[Item], float]) -> list[Item]:
    """Those whose objective is lower than that of all before them."""
    front: list[Item] = []
    for item in cheapest_first:
        if not front or objective(item) < objective(front[-1]):
            front.append(item)
    return front


def changes_of(values: Sequence[float]) -> list[float | None]:
    """Each value's change from the one before, in %, where there is one to tell."""
    changes = [100 * (new - old) / abs(old) if old else None for old, new in pairwise(values)]
    return [None, *changes]
