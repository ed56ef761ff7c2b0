"""One or more identical machines, with release dates and set-ups."""

from typing import Any

import numpy as np

from solvers.core.errors import require
from solvers.core.model import Solution
from solvers.core.objective import (
    FLOWTIME,
    MAKESPAN,
    MAX_FLOWTIME,
    MAX_TARDINESS,
    TARDINESS,
    TARDY_JOBS,
)
from solvers.parallel.instance import ParallelInstance
from solvers.parallel.schedule import solution_of
from solvers.parallel.tardy_jobs import counts_tardy_jobs
from sweep.common.terminal import counted
from sweep.methods.method import Method
from sweep.shops import Problems, Shop
from sweep.shops.answers import in_file_units, permutation
from sweep.shops.parallel.methods import METHODS

_BASELINES = {
    TARDINESS: ["edd", "wspt", "wmdd", "atc"],
    FLOWTIME: ["edd", "spt", "wspt"],
    MAKESPAN: ["edd", "spt", "lpt"],
    TARDY_JOBS: ["edd", "spt", "wspt", "atc"],
    MAX_TARDINESS: ["edd", "mdd"],
    MAX_FLOWTIME: ["fcfs", "spt", "lpt"],
}


class _Parallel(Shop):
    title = "machines with release dates, set-ups or in parallel"
    methods = METHODS

    def problems(self) -> Problems:
        from sweep.shops.parallel.problems import PROBLEMS  # `tardy solve` need not load pydantic

        return PROBLEMS

    def baselines(self, instance: ParallelInstance) -> list[Method]:
        names = [*instance.objective.nearest(_BASELINES), "atcs", "atcsr"]
        if counts_tardy_jobs(instance.objective):
            names.append("moore")
        return [METHODS[name](name, {}) for name in names]

    def reference(
        self, instance: ParallelInstance, time_limit: float | None, rounds: int
    ) -> Method:
        return METHODS["auto"]("auto", {"time_limit": time_limit, "ils": {"rounds": rounds}})

    def category(self, instance: ParallelInstance) -> str:
        traits = ["set-ups"] * instance.has_setups + ["release dates"] * instance.has_releases
        return ", ".join([counted(instance.machines, "machine"), *traits])

    def fields(self, instance: ParallelInstance) -> dict[str, object]:
        times = ("p", "d", "r", "setups", "own_setup")
        return {
            **{name: in_file_units(getattr(instance, name), instance.time_scale) for name in times},
            "w": in_file_units(instance.w, instance.weight_scale),
            "family": instance.family,
            "machines": instance.machines,
        }

    def solution(self, instance: ParallelInstance, answer: Any) -> Solution:
        """The answer is an order of the jobs, or a list with such an order for each machine."""
        if not _is_nested(answer):
            return solution_of(instance, permutation(answer, instance.n))
        lines = [list(line) for line in answer]
        require(
            len(lines) <= instance.machines,
            f"it has {len(lines)} lists of jobs, but machines is {instance.machines}",
        )
        sequence = permutation([job for line in lines for job in line], instance.n)
        machines = np.empty(instance.n, np.int64)
        machines[sequence] = np.repeat(np.arange(len(lines)), list(map(len, lines)))
        return solution_of(instance, sequence, machines)


def _is_nested(answer: Any) -> bool:
    def is_list(value: object) -> bool:
        return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0

    return is_list(answer) and len(answer) > 0 and all(map(is_list, answer))


SHOP = _Parallel()
