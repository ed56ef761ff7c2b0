"""The generated lists for identical machines: `problem=setups` and `problem=parallel`."""

import itertools
import math
from collections.abc import Sized
from typing import Annotated, Literal

from pydantic import Field

from gp.problems.instance_set import (
    Factors,
    InstanceClass,
    InstanceSet,
    ObjectiveName,
    OneOrMore,
    Sizes,
    require_room,
)
from solvers.parallel.generator import ShopFactors, generate
from solvers.single.generator import Point

_Shares = OneOrMore[Annotated[float, Field(ge=0, le=100)]]


class Machines(InstanceSet):
    """The keys of generated lists for identical machines."""

    n: Sizes
    T: Factors
    R: Factors
    machines: OneOrMore[Annotated[int, Field(ge=1, le=10_000)]]
    release_spread: _Shares
    setup_severity: _Shares
    families: OneOrMore[Annotated[int, Field(ge=0)]]
    recipe: OneOrMore[Literal["potts", "lee"]]
    weighted: OneOrMore[bool]
    objective: ObjectiveName

    def classes(self) -> list[InstanceClass]:
        """List a class for each combination of the keys' values."""
        point = self.n, self.T, self.R
        floor = self.machines, self.release_spread, self.setup_severity, self.families
        axes: list[Sized] = [*point, *floor, self.recipe, self.weighted]
        require_room(math.prod(map(len, axes)))
        points = itertools.starmap(Point, itertools.product(*point))
        floors = itertools.starmap(ShopFactors, itertools.product(*floor))
        keys = "floor", "recipe", "weighted", "objective"
        choices = itertools.product(points, floors, self.recipe, self.weighted, [self.objective])
        return [
            InstanceClass(generate, each, tuple(zip(keys, options, strict=True)))
            for each, *options in dict.fromkeys(choices)
        ]


INSTANCE_SETS: dict[str, type[InstanceSet]] = {"setups": Machines, "parallel": Machines}
