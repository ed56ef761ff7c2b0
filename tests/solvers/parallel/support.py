import numpy as np

from solvers.core.objective import OBJECTIVES
from solvers.parallel.instance import ParallelInstance


def awkward(seed, most_jobs, objective=None):
    """Small numbers, so that there are ties and zeros, with each feature there or not."""
    rng = np.random.default_rng(seed)
    n, top = rng.integers(1, most_jobs + 1), rng.choice([4, 30])
    machines, families = rng.choice([1, 1, 2, 3, 4]), rng.integers(1, n + 1)

    def maybe(high, shape):
        return rng.integers(0, high, shape) * (rng.random() < 0.6)

    span = n * top // machines // 2 + 1
    return ParallelInstance.of(
        rng.integers(0, top, n),
        rng.integers(-2, span, n),
        rng.integers(0, 5, n) if rng.random() < 0.7 else None,
        r=maybe(span, n),
        family=rng.integers(0, families, n),
        setups=maybe(top, (families + 1, families)),
        own_setup=maybe(3, n),
        machines=int(machines),
        objective=objective or [*OBJECTIVES][seed % len(OBJECTIVES)],
    )
