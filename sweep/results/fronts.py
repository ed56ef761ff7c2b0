"""Trade-offs between two things that should both be low."""

from collections.abc import Callable, Iterable
from typing import TypeVar

Item = TypeVar("Item")


def unbeaten(cheapest_first: Iterable[Item], objective: Callable[[Item], float]) -> list[Item]:
    """Those whose objective is lower than that of all before them."""
    front: list[Item] = []
    for item in cheapest_first:
        if not front or objective(item) < objective(front[-1]):
            front.append(item)
    return front
