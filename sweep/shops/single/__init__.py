"""One machine, with every job ready at the start."""

from solvers.single.instance import SingleInstance
from sweep.methods.method import Method
from sweep.shops import Problems, Shop
from sweep.shops.single.methods import METHODS, Auto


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
        return Auto("auto", {"time_limit": time_limit}, rounds)


SHOP = _Single()
