"""The generated job shops."""

import itertools
from typing import Annotated

from pydantic import Field

from gp.problems.instance_set import (
    InstanceClass,
    InstanceSet,
    ObjectiveName,
    OneOrMore,
    Sizes,
    one_of,
    require_room,
)
from solvers.core.objective import objective_named
from solvers.jobshop.dynamic import Scenario, replicate, stream_objectives
from solvers.jobshop.generator import Size, generate

_Machines = OneOrMore[Annotated[int, Field(ge=1, le=200)]]
_Factors = OneOrMore[Annotated[float, Field(ge=0, le=1000)]]
_Loads = OneOrMore[Annotated[float, Field(ge=0.01, lt=1)]]
_Weights = OneOrMore[Annotated[float, Field(gt=0, le=1e6)]]
_Range = Annotated[OneOrMore[Annotated[int, Field(ge=1)]], Field(max_length=2)]


class StaticShops(InstanceSet):
    n: Sizes
    machines: _Machines
    objective: ObjectiveName
    weighted: bool
    due_factor: _Factors
    release_spread: _Factors

    def classes(self) -> list[InstanceClass]:
        has_due_dates = objective_named(self.objective).needs_due_dates
        factors = self.due_factor if has_due_dates else [Size(0, 0).due_factor]
        axes = self.n, self.machines, factors, self.release_spread
        require_room(len(self.n) * len(self.machines) * len(factors) * len(self.release_spread))
        shared = ("objective", self.objective), ("weighted", self.weighted)
        return [
            InstanceClass(generate, Size(n, m, f), (*shared, ("release_spread", spread)))
            for n, m, f, spread in sorted(set(itertools.product(*axes)))
        ]


class Streams(InstanceSet):
    machines: _Machines
    utilisation: _Loads
    due_factor: _Factors
    operations: _Range
    weights: _Weights
    warm_up: Annotated[int, Field(ge=0, le=100_000)]
    n: Annotated[int, Field(ge=1, le=100_000)]
    objective: Annotated[str, one_of(stream_objectives)]

    def classes(self) -> list[InstanceClass]:
        require_room(len(self.machines) * len(self.utilisation) * len(self.due_factor))
        operations = self.operations[0], self.operations[-1]
        rest = operations, tuple(self.weights), self.warm_up, self.n, self.objective
        points = itertools.product(self.machines, self.utilisation, self.due_factor)
        return [
            InstanceClass(replicate, Scenario(machines, load, factor, *rest))
            for machines, load, factor in sorted(set(points))
        ]


INSTANCE_SETS: dict[str, type[InstanceSet]] = {"job_shop": StaticShops, "dynamic_shop": Streams}
