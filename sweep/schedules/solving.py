"""Methods applied directly, with no sweep around them: what `tardy solve` and the API call."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from numba.core import event

from solvers.core.model import Instance, Solution
from sweep.common.terminal import announce_compilation
from sweep.config.files import has_settings
from sweep.methods.method import Method
from sweep.shops import make_method, require_method, shop_named


class _CompilationNotice(event.Listener):
    def on_start(self, _: object) -> None:
        announce_compilation()

    def on_end(self, _: object) -> None:
        pass


@dataclass(frozen=True)
class Solver:
    """A method by its name, or else a `rule` by its text, in the shop of each instance."""

    name: str = "auto"
    seed: int = 0
    time_limit: float | None = 10.0
    overrides: Sequence[str] = ()
    rule: str | None = None
    _methods: dict[str, Method] = field(default_factory=dict, init=False, repr=False)

    def __call__(self, instance: Instance) -> Solution:
        method = self.method(instance)
        method.check([instance])
        with event.install_listener("numba:compile", _CompilationNotice()):
            method.rehearse([instance])
        start = time.perf_counter()
        solution = method.solve(instance, self.seed)
        seconds = time.perf_counter() - start
        return replace(solution, method=solution.method or method.name, seconds=seconds)

    def method(self, instance: Instance) -> Method:
        if instance.shop not in self._methods:
            self._methods[instance.shop] = self.configured(instance)
        return self._methods[instance.shop].changed(time_limit=self.time_limit)

    def configured(self, instance: Instance) -> Method:
        """With the time limit of its own settings, not ours."""
        shop = shop_named(instance.shop)
        if self.rule is not None:
            return make_method(shop, "rule", {"rule": self.rule})
        require_method(shop, self.name)
        if not self.overrides and not has_settings(self.name, instance.shop):
            return make_method(shop, self.name, {})
        # Hydra takes a third of a second, which a method without settings need not pay.
        from sweep.config.expand import configure_method
        from sweep.planning.plan import method_of

        return method_of(configure_method(self.name, self.overrides, instance.shop), shop)
