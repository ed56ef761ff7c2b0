"""The generated job shops."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import astuple
from typing import Annotated, Any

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
from solvers.core.errors import require
from solvers.core.objective import Objective, objective_named
from solvers.jobshop import flexible_generator, flexible_stream
from solvers.jobshop.dynamic import MOST_OVERTAKING, Scenario, replicate, stream_objectives
from solvers.jobshop.flexible_generator import FlexibleSize
from solvers.jobshop.flexible_stream import CONVENTIONS, FlexibleScenario
from solvers.jobshop.generator import Size, generate

_Machines = OneOrMore[Annotated[int, Field(ge=1, le=200)]]
_Factors = OneOrMore[Annotated[float, Field(ge=0, le=1000)]]
_Loads = OneOrMore[Annotated[float, Field(ge=0.01, lt=1)]]
_Weights = OneOrMore[Annotated[float, Field(gt=0, le=1e6)]]
_Range = Annotated[OneOrMore[Annotated[int, Field(ge=1)]], Field(max_length=2)]
_Shares = OneOrMore[Annotated[float, Field(ge=0, le=1)]]
_Span = Annotated[OneOrMore[Annotated[float, Field(ge=0, le=1e6)]], Field(max_length=2)]
_MOST_OPTIONS = 20_000_000  # of one instance


class StaticShops(InstanceSet):
    """The keys of generated static job shops."""

    n: Sizes
    machines: _Machines
    objective: ObjectiveName
    weighted: bool
    due_factor: _Factors
    release_spread: _Factors

    def classes(self) -> list[InstanceClass]:
        """List a class for each combination of the keys' values."""
        return [
            InstanceClass(generate, Size(n, m, f), self._options(spread))
            for n, m, f, spread in self._points()
        ]

    def _points(self, *more: list[Any]) -> list[tuple[Any, ...]]:
        has_due_dates = objective_named(self.objective).needs_due_dates
        factors = self.due_factor if has_due_dates else [Size(0, 0).due_factor]
        axes: list[list[Any]] = [self.n, self.machines, factors, self.release_spread, *more]
        require_room(math.prod(map(len, axes)))
        return sorted(set(itertools.product(*axes)))

    def _options(self, spread: float) -> tuple[tuple[str, Any], ...]:
        return (
            ("objective", self.objective),
            ("weighted", self.weighted),
            ("release_spread", spread),
        )


class FlexibleShops(StaticShops):
    """The keys of generated flexible job shops."""

    flexibility: _Shares
    time_spread: _Shares
    imbalance: _Shares
    setup_severity: _Factors
    families: Annotated[int, Field(ge=1, le=200)]
    operations: OneOrMore[Annotated[int, Field(ge=1, le=200)]] | None

    def classes(self) -> list[InstanceClass]:
        """List a class for each combination of the keys' values."""
        pairs = max(self.n) * max(self.machines) * max(self.operations or self.machines)
        require(
            pairs <= _MOST_OPTIONS,
            f"a shop could have {pairs:,} options, and the limit is {_MOST_OPTIONS:,}",
        )
        kinds = self.flexibility, self.time_spread, self.setup_severity, self.imbalance
        return [
            InstanceClass(
                flexible_generator.generate,
                FlexibleSize(n, m, *kind)._replace(due_factor=f, operations=length or None),
                (*self._options(spread), ("families", self.families)),
            )
            for n, m, f, spread, length, *kind in self._points(self.operations or [0], *kinds)
        ]


class Streams(InstanceSet):
    """The keys of dynamic job shops, in which jobs keep arriving."""

    machines: _Machines
    utilisation: _Loads
    due_factor: _Factors
    operations: _Range
    weights: _Weights
    warm_up: Annotated[int, Field(ge=0, le=100_000)]
    n: Annotated[int, Field(ge=1, le=100_000)]
    objective: Annotated[str, one_of(stream_objectives)]

    @classmethod
    def known_objectives(cls, keys: Mapping[str, Any]) -> Mapping[str, Objective]:
        """Return the objectives that may be listed together."""
        require(
            keys.get("convention") != "mtgp",
            "problem.convention=mtgp counts one objective; with a list of them, use ours",
        )
        return stream_objectives()

    def classes(self) -> list[InstanceClass]:
        """List a scenario for each combination of the keys' values."""
        require_room(len(self.machines) * len(self.utilisation) * len(self.due_factor))
        operations = self.operations[0], self.operations[-1]
        rest = operations, tuple(self.weights), self.warm_up, self.n, self.objective
        points = itertools.product(self.machines, self.utilisation, self.due_factor)
        return [
            InstanceClass(replicate, Scenario(machines, load, factor, *rest))
            for machines, load, factor in sorted(set(points))
        ]


class FlexibleStreams(Streams):
    """The keys of dynamic flexible job shops."""

    options: _Range
    times: _Span
    speeds: _Span
    transport: _Span
    breakdowns: Annotated[float, Field(ge=0, lt=1)]
    repair_time: Annotated[float, Field(gt=0, le=1e6)]
    convention: Annotated[str, one_of(lambda: CONVENTIONS)]

    def classes(self) -> list[InstanceClass]:
        """List a scenario for each combination of the keys' values."""
        ranges = self.options, self.times, self.speeds, self.transport
        ends = [(values[0], values[-1]) for values in ranges]
        more = *ends, self.breakdowns, self.repair_time, self.convention
        machines = max(self.machines)
        jobs = self.warm_up + self.n + MOST_OVERTAKING * machines
        pairs = jobs * self.operations[-1] * min(self.options[-1], machines)
        require(
            pairs <= 5 * _MOST_OPTIONS,
            f"a stream could have {pairs:,} options, and the limit is {5 * _MOST_OPTIONS:,}",
        )
        return [
            InstanceClass(flexible_stream.replicate, FlexibleScenario(*astuple(plain.point), *more))
            for plain in super().classes()
        ]


INSTANCE_SETS: dict[str, type[InstanceSet]] = {
    "job_shop": StaticShops,
    "dynamic_shop": Streams,
    "flexible_shop": FlexibleShops,
    "dynamic_flexible_shop": FlexibleStreams,
}
