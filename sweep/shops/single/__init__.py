"""One machine, with every job ready at the start."""

import numpy as np

from solvers.core.model import Solution
from solvers.single.instance import SingleInstance
from solvers.single.schedule import solution_of
from sweep.methods.method import Method
from sweep.shops import Problems, Shop
from sweep.shops.answers import in_file_units, permutation
from sweep.shops.single.methods import METHODS

_CLASS_WIDTH = 0.2


class _Single(Shop):
    title = "one machine"
    methods = METHODS

    def problems(self) -> Problems:
        from sweep.shops.single.problems import PROBLEMS  # `tardy solve` need not load pydantic

        return PROBLEMS

    def baselines(self, instance: SingleInstance) -> list[Method]:
        names = ["edd", "spt", "mon", "mdd", *["wmdd"] * instance.weighted]
        return [METHODS[name](name, {}) for name in names]

    def reference(self, instance: SingleInstance, time_limit: float | None, rounds: int) -> Method:
        return METHODS["auto"]("auto", {"time_limit": time_limit, "dynasearch": {"rounds": rounds}})

    def factors(self, instance: SingleInstance) -> tuple[float, float]:
        """Those of a list from a file are estimated from its due dates."""
        if known := Shop.factors(self, instance):
            return known
        shares = instance.d / max(instance.p.sum(), 1)
        estimates = np.clip([1 - shares.mean(), np.ptp(shares)], 0, 2)
        T, R = np.round(np.round(estimates / _CLASS_WIDTH) * _CLASS_WIDTH, 1).tolist()
        return T, R

    def category(self, instance: SingleInstance) -> str:
        return instance.family

    def fields(self, instance: SingleInstance) -> dict[str, object]:
        p, d = (in_file_units(times, instance.time_scale) for times in (instance.p, instance.d))
        return {"p": p, "d": d, "w": in_file_units(instance.w, instance.weight_scale)}

    def solution(self, instance: SingleInstance, answer: object) -> Solution:
        return solution_of(instance, permutation(answer, instance.n))


SHOP = _Single()
