"""The selection and the variation that `gp.selection` and `gp.variation` name."""

import reprlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from gp.engine.breeding import SubtreeVariation
from gp.engine.parameters import Parameters
from gp.engine.population import Batch, Population
from gp.engine.search_space import SearchSpace
from gp.engine.selection import Parents, PopulationView, Selection, lexicase
from gp.engine.users_variation import UsersVariation
from gp.users.code import TARGET, UserCode, arguments_in, require_call
from solvers.core.arrays import Ints
from solvers.core.errors import require
from solvers.core.rng import Rng

# From a generation, its parents and the next batch of instances, to the next generation.
Variation = Callable[[Population, Parents, Batch, Rng], Population]

# Our operators, with the arguments that each takes.
_BUILT_IN: dict[str, dict[str, list[str]]] = {
    "selection": {"tournament": [], "lexicase": ["epsilon"]},
    "variation": {"uniform": [], "koza": ["inner_share"]},
}
_KOZA_INNER_SHARE = 0.9


def users_targets(parameters: Parameters) -> list[str]:
    """Return the dotted names of the operators that come from a user's module."""
    names = parameters.selection[TARGET], parameters.variation[TARGET]
    return [name for name in names if "." in name]


def selection_of(parameters: Parameters, code: UserCode | None) -> Selection | None:
    """Make the selection that `gp.selection` names. None stands for tournaments."""
    name, arguments = _named("selection", parameters.selection, code)
    if name == "tournament":
        return None
    if name == "lexicase":
        epsilon = arguments.get("epsilon")
        require(
            epsilon is None or (type(epsilon) in (int, float) and epsilon >= 0),
            f"gp.selection.epsilon must be null, or 0 or more, not {epsilon!r}",
        )
        return partial(lexicase, epsilon=epsilon)
    function = _users_function(name, ["population", "count", "rng"], arguments, code)

    def checked(view: PopulationView, count: int, rng: np.random.Generator) -> Ints:
        answer, members = function(view, count, rng), len(view.fitness)
        rows = np.empty(0, np.int64)
        with suppress(ValueError):  # it is ragged
            rows = np.asarray(answer)
        fits = rows.shape == (count,) and rows.dtype.kind in "iu"
        require(
            fits and rows.min() >= 0 and rows.max() < members,
            f"{name} must return {count} whole numbers from 0 to {members - 1}, a member's row "
            f"for each parent, not {reprlib.repr(answer)}",
        )
        return rows

    return checked


def variation_of(parameters: Parameters, space: SearchSpace, code: UserCode | None) -> Variation:
    """Make the variation that `gp.variation` names."""
    name, arguments = _named("variation", parameters.variation, code)
    if name == "uniform":
        return SubtreeVariation(space, parameters)
    if name == "koza":
        share = arguments.get("inner_share", _KOZA_INNER_SHARE)
        require(
            type(share) in (int, float) and 0 <= share <= 1,
            f"gp.variation.inner_share must be from 0 to 1, not {share!r}",
        )
        return SubtreeVariation(space, parameters, share)
    require(not space.leaves, f"{name} cannot vary a policy; use it with formula or dynamic")
    function = _users_function(name, ["parent", "donor", "grammar", "rng"], arguments, code)
    return UsersVariation(name, function, space, parameters.tournament_size)


def _named(key: str, setting: Mapping[str, Any], code: UserCode | None) -> tuple[str, Any]:
    """Check the setting `gp.KEY`, and return the operator's name and its arguments."""
    name, arguments = setting[TARGET], arguments_in(setting)
    if name in _BUILT_IN[key]:
        for argument in arguments:
            require(
                argument in _BUILT_IN[key][name], f"gp.{key}.{argument} means nothing to {name}"
            )
    else:
        require(
            code and code.has(name),
            f"gp.{key}: {name!r} is unknown; choose {', '.join(_BUILT_IN[key])} or MODULE.FUNCTION",
        )
    return name, arguments


def _users_function(
    name: str, leading: list[str], arguments: Mapping[str, Any], code: UserCode | None
) -> Callable[..., Any]:
    assert code
    function = code.find(name)
    require_call(name, function, leading, arguments)

    def call(*given: object) -> Any:
        with code.blamed():
            answer = function(*given, **arguments)
            return list(answer) if isinstance(answer, Iterator) else answer

    return call
