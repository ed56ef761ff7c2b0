"""Which training instances each generation meets."""

import itertools
import math

import numpy as np

from gp.engine.parameters import Parameters
from gp.engine.population import ALL_INSTANCES, Batch
from solvers.core.arrays import Ints
from solvers.core.compiled import kernel
from solvers.core.rng import Rng, below


class Batches:
    """Chooses each generation's training instances.

    That is all of them, or `gp.batch_size` of them, at random or in rotation.
    """

    def __init__(self, parameters: Parameters, instances: int) -> None:
        self.size = min(parameters.batch_size or instances, instances)
        self._rotate = parameters.rotate
        self._order = np.arange(instances)

    def draw(self, generation: int, rng: Rng) -> Batch:
        """Choose the instances that this generation meets."""
        order, count = self._order, len(self._order)
        if self.size == count:
            return Batch(ALL_INSTANCES, order)
        if self._rotate:
            # Instances come class by class, so an even spread gives a batch some of each.
            spread = np.arange(self.size) * count // self.size
            return Batch(generation + 1, (generation * _stride(count) + spread) % count)
        _shuffle_first(order, self.size, rng)
        return Batch(generation + 1, order[: self.size].copy())


def _stride(count: int) -> int:
    """Return a step near the golden ratio, which reaches every instance and mixes the classes."""
    return next(
        step for step in itertools.count(round(0.618 * count)) if math.gcd(step, count) == 1
    )


@kernel
def _shuffle_first(order: Ints, count: int, rng: Rng) -> None:
    for i in range(count):
        j = i + below(rng, len(order) - i)
        order[i], order[j] = order[j], order[i]
