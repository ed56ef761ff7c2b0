"""Methods applied directly, with no sweep around them: what `tardy solve` and the API call."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from numba.core import event

from gp.engine.evolution import Evolution
from gp.trees.program import Program
from solvers.core.errors import require
from solvers.core.model import Solution
from solvers.single.instance import SingleInstance
from sweep.common.terminal import announce_compilation
from sweep.config.files import CONF
from sweep.methods.catalogue import CATALOGUE, Method
from sweep.methods.warmup import rehearse

METHODS = tuple(name for name in CATALOGUE if name != "rule")


class Outcome(NamedTuple):
    method: str
    solution: Solution
    seconds: float
    program: Program | None


class _CompilationNotice(event.Listener):
    def on_start(self, _: object) -> None:
        announce_compilation()

    def on_end(self, _: object) -> None:
        pass


@dataclass(frozen=True)
class Solver:
    method: Method
    seed: int = 0

    def __call__(self, instance: SingleInstance) -> Outcome:
        self.method.check([instance])
        with event.install_listener("numba:compile", _CompilationNotice()):
            rehearse(self.method, [instance])
        start = time.perf_counter()
        solution, evolution, solved_by = self.method.solve(instance, self.seed)
        seconds = time.perf_counter() - start
        program = evolution.program if evolution else None
        return Outcome(solved_by or self.method.name, solution, seconds, program)


def solver(
    method: str = "auto",
    *,
    seed: int = 0,
    time_limit: float | None = 10.0,
    overrides: Sequence[str] = (),
) -> Solver:
    return Solver(_configured(method, overrides).with_time_limit(time_limit), seed)


def rule_solver(program: Program, time_limit: float | None) -> Solver:
    return Solver(Method("rule", {"rule": program.text, "time_limit": time_limit}))


def train(
    method: str,
    instances: Sequence[SingleInstance],
    *,
    seed: int,
    validation: Sequence[SingleInstance] = (),
    overrides: Sequence[str] = (),
) -> Evolution:
    trained = [name for name, entry in CATALOGUE.items() if entry.trains]
    require(method in trained, f"{method!r} cannot be trained; choose from {', '.join(trained)}")
    return _configured(method, overrides).train(instances, seed, validation)


def _configured(name: str, overrides: Sequence[str]) -> Method:
    require(name in METHODS, f"unknown method {name!r}; choose from {', '.join(METHODS)}")
    if not overrides and not (CONF / "method" / f"{name}.yaml").exists():
        return Method(name)
    # Hydra takes a third of a second, which a method without settings need not pay.
    from sweep.config.expand import configure_method

    return configure_method(name, overrides)
