import itertools

import numpy as np
import pytest

from gp.engine.pareto import crowded_order, hypervolume, is_unbeaten


def dominates(a, b):
    return all(a <= b) and any(a < b)


def random_points(seed):
    rng = np.random.default_rng(seed)
    return rng.integers(0, 7, (rng.integers(1, 20), rng.integers(2, 5))).astype(float)


@pytest.mark.parametrize("seed", range(30))
def test_fronts_and_hypervolume_are_those_of_the_definitions(seed):
    points = random_points(seed)
    unbeaten = [not any(dominates(other, point) for other in points) for point in points]
    assert is_unbeaten(points).tolist() == unbeaten

    order = crowded_order(points)
    assert sorted(order) == list(range(len(points)))
    assert not any(dominates(points[b], points[a]) for a, b in itertools.combinations(order, 2))

    cubes = itertools.product(range(5), repeat=points.shape[1])
    covered = sum((points <= corner).all(axis=1).any() for corner in cubes)
    assert hypervolume(points, np.full(points.shape[1], 5.0)) == covered


def test_the_ends_of_a_front_come_first_and_its_most_crowded_point_last():
    front = np.array([[0, 10], [4, 6], [5, 5], [6, 4], [10, 0.0]])
    order = crowded_order(front).tolist()
    assert set(order[:2]) == {0, 4} and order[-1] == 2
