"""What tests in every folder share: random instances, slow references and public data."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest

from solvers.single.instance import SingleInstance

DATA = Path(__file__).parents[2] / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the public data sets are not present")


def awkward_instances(count, max_n=9, weighted=False, seed=0):
    """Small instances full of ties, zeros and negative due dates."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        n = rng.integers(1, max_n + 1)
        p = rng.integers(0, rng.choice([3, 6, 30]), n)
        d = rng.integers(-4, p.sum() + 3, n)
        yield SingleInstance.of(p, d, rng.integers(0, 5, n) if weighted else None)


def plain_cost(instance, sequence):
    assert sorted(sequence) == list(range(instance.n))
    time = cost = 0
    for job in sequence:
        time += int(instance.p[job])
        cost += int(instance.w[job]) * max(0, time - int(instance.d[job]))
    return cost


def plain_optimum(instance):
    """The dynamic programme over subsets: choose the job that finishes last."""
    p, d, w = instance.p.tolist(), instance.d.tolist(), instance.w.tolist()

    @cache
    def best(jobs):
        finish = sum(p[job] for job in jobs)
        costs = (best(jobs - {last}) + w[last] * max(0, finish - d[last]) for last in jobs)
        return min(costs, default=0)

    return best(frozenset(range(instance.n)))
