"""Pareto dominance, crowding distance and hypervolume.

A point is a row, with a column for each objective. Lower is better.
"""

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Floats, Ints


def is_unbeaten(points: Floats) -> NDArray[np.bool_]:
    """Mark the points that no other dominates, by being no higher anywhere and lower somewhere."""
    unbeaten = np.ones(len(points), bool)
    for index, point in enumerate(points):
        if unbeaten[index]:
            unbeaten &= (points < point).any(axis=1) | (points == point).all(axis=1)
    return unbeaten


def crowded_order(points: Floats) -> Ints:
    """Rank the points as NSGA-II does: front by front, and the least crowded first."""
    left, order = np.arange(len(points)), []
    while len(left):
        on_front = is_unbeaten(points[left])
        front, left = left[on_front], left[~on_front]
        order.append(front[np.argsort(-_crowding_distances(points[front]), kind="stable")])
    return np.concatenate(order)


def _crowding_distances(front: Floats) -> Floats:
    """Sum, over the objectives, the distance between each point's neighbours. Ends get infinity."""
    distances = np.zeros(len(front))
    for column in front.T:
        order = np.argsort(column, kind="stable")
        values = column[order]
        if values[0] < values[-1] < np.inf:
            distances[order[1:-1]] += (values[2:] - values[:-2]) / (values[-1] - values[0])
        distances[order[[0, -1]]] = np.inf
    return distances


def hypervolume(points: Floats, reference: Floats) -> float:
    """Compute the volume that the points dominate, up to the reference point."""
    points = points[(points < reference).all(axis=1)]
    if not len(points):
        return 0.0
    points = points[np.argsort(points[:, 0])]
    # Cut it into slices along the first objective. Each is dominated by the points before it.
    widths = np.diff(points[:, 0], append=reference[0])
    if points.shape[1] == 2:
        return float(widths @ (reference[1] - np.minimum.accumulate(points[:, 1])))
    slices = [hypervolume(points[: k + 1, 1:], reference[1:]) for k in range(len(points))]
    return float(widths @ slices)
