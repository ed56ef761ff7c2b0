"""Fronts of two figures that should both be low, such as a rule's size and its fitness."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import TypeVar

import numpy as np

Item = TypeVar("Item")

IMPORTANCE = (
    "A term's importance is how far the choices would move without it, once the others have made "
    "up for it, as a share of that sum over all terms."
)


def unbeaten(cheapest_first: Iterable[Item], objective: Callable[[Item], float]) -> list[Item]:
    """Return the front of items sorted by cost: each has a lower objective than all before it."""
    front: list[Item] = []
    for item in cheapest_first:
        if not front or objective(item) < objective(front[-1]):
            front.append(item)
    return front


def changes_of(values: Sequence[float]) -> list[float | None]:
    """Compute each value's change from the one before, in %, or None where there is none."""
    changes = [100 * (new - old) / abs(old) if old else None for old, new in pairwise(values)]
    return [None, *changes]


def evenly_spaced(items: Sequence[Item], most: int) -> list[Item]:
    """Pick at most so many of the items, evenly spaced from the first to the last."""
    places = np.linspace(0, len(items) - 1, min(most, len(items)))
    return [items[place] for place in places.round().astype(int)]
