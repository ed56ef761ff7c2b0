"""Jobs that pass through several machines, all known at the start or arriving over time."""

from solvers.core.arrays import Ints
from solvers.core.model import Solution
from solvers.jobshop.dispatching.passes import AnyInstance
from solvers.jobshop.dynamic import DynamicInstance
from solvers.jobshop.instance import JobShopInstance
from sweep.methods.method import Method
from sweep.shops import Problems, Shop
from sweep.shops.jobshop import own_rules
from sweep.shops.jobshop.methods import METHODS, Auto, baseline_rules


class _JobShop(Shop):
    title = "a job shop"
    methods = METHODS

    def problems(self) -> Problems:
        from sweep.shops.jobshop.problems import PROBLEMS  # `tardy solve` need not load pydantic

        return PROBLEMS

    def baselines(self, instance: AnyInstance) -> list[Method]:
        return [METHODS[name](name, {}) for name in baseline_rules(instance)]

    def reference(
        self, instance: AnyInstance, time_limit: float | None, rounds: int
    ) -> Method | None:
        is_stream = isinstance(instance, DynamicInstance)
        return None if is_stream else Auto("auto", {"time_limit": time_limit}, rounds)

    def category(self, instance: AnyInstance) -> str:
        if not isinstance(instance, DynamicInstance):
            return f"{instance.n} jobs on {instance.machines} machines"
        shop = instance.scenario
        load = f"utilisation {shop.utilisation:g}, due factor {shop.due_factor:g}"
        return f"{load}, {shop.machines} machines"

    def fields(self, instance: AnyInstance) -> dict[str, object]:
        return own_rules.fields(instance)

    def solution(self, instance: AnyInstance, answer: object) -> Solution:
        return own_rules.solution(instance, answer)

    def placement(self, instance: JobShopInstance, solution: Solution) -> tuple[Ints, Ints]:
        return instance.job, instance.machine


SHOP = _JobShop()
