"""One pass of a user's simulation, and finding the line that is to blame when it fails."""

import math
import numbers
import reprlib
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from types import FrameType
from typing import Any

import numba
import numpy as np

from gp.problems.custom.chooser import RULE
from gp.problems.custom.instance import UsersInstance
from gp.users.code import UserCodeError
from gp.users.watch import watched

# A compiled pass that failed later than this would take minutes to repeat in Python.
_SECONDS_WORTH_REPEATING = 0.5


def one_pass(
    instance: UsersInstance, rule: Any, rule_text: Callable[[], str], compiled: bool = True
) -> tuple[float, ...]:
    """Run the user's simulation with this rule, and return its cost for each objective.

    Without `compiled`, it runs in plain Python even if it has `@numba.njit`.
    """

    def describe() -> str:
        return f"the pass of `{rule_text()}` on {instance.name}"

    simulate, data = instance.definition.users_object.simulate, instance.data()
    plain = getattr(simulate, "py_func", simulate)
    try:
        function = _compiled(instance, data) if compiled and plain is not simulate else plain
        with watched(describe, instance.definition.max_pass_seconds):
            return _costs(instance, function, plain, data, rule)
    except UserCodeError as error:
        raise UserCodeError(f"{error}\nThis was in {describe()}.") from None


def _costs(
    instance: UsersInstance, function: Any, plain: Any, data: Any, rule: Any
) -> tuple[float, ...]:
    code, began = instance.definition.code, time.monotonic()
    try:
        cost = function(data, rule)
    except (Exception, SystemExit) as error:
        if function is plain:
            raise code.blame(error) from error
        # Compiled code has no traceback, so Python must fail at the same place.
        if time.monotonic() - began < _SECONDS_WORTH_REPEATING:
            with code.blamed():
                plain(instance.data(), rule)
        raise _blame_function(instance, plain, f"{type(error).__name__}: {error}") from error
    costs = _chosen_costs(instance, cost)
    if None not in costs:
        return tuple(costs)
    is_quick = function is plain or time.monotonic() - began < _SECONDS_WORTH_REPEATING
    line = _line_of_return(plain, instance.data(), rule) if is_quick else None
    wanted = "a number for each of its objectives" if instance.definition.chosen else "a number"
    shown = reprlib.repr(float(cost) if isinstance(cost, float) else cost)  # NumPy's names its type
    cause = f"it returned {shown}, but a cost must be {wanted} (inf is allowed)"
    raise _blame_function(instance, plain, cause, line)


def _chosen_costs(instance: UsersInstance, answer: Any) -> list[Any]:
    """Pick each chosen objective's cost from a simulation's answer. None marks a bad one."""
    definition = instance.definition
    is_list = isinstance(answer, tuple | list) or getattr(answer, "ndim", 0) == 1
    if not is_list:
        return [_as_cost(answer) if definition.places == [0] else None]
    names = definition.attribute("objectives")
    if not isinstance(names, list | tuple) or len(names) != len(answer):
        return [None]
    return [_as_cost(answer[place]) for place in definition.places]


def _as_cost(cost: Any) -> float | None:
    if type(cost) is int or (type(cost) is float and cost > -math.inf):
        return cost
    if isinstance(cost, np.ndarray | np.generic) and cost.ndim == 0:
        cost = cost.item()
    if isinstance(cost, numbers.Real) and float(cost) > -math.inf:
        return int(cost) if isinstance(cost, numbers.Integral) else float(cost)
    return None


def _compiled(instance: UsersInstance, data: Any) -> Any:
    """Compile the user's simulation now, so that the pass's time limit leaves that out."""
    simulate = instance.definition.users_object.simulate
    function = _without_the_lock(simulate)
    if not function.signatures:
        try:
            function.compile((numba.typeof(data), RULE))
        except Exception:  # Numba raises many kinds. The call will raise it again
            return simulate
    return function


@cache
def _without_the_lock(simulate: Any) -> Any:
    """Wrap a simulation so that it releases the GIL, or a hung pass could not be named."""
    return numba.njit(nogil=True)(lambda instance, rule: simulate(instance, rule))


def _blame_function(
    instance: UsersInstance, function: Any, cause: str, line: int | None = None
) -> UserCodeError:
    source = getattr(function, "__code__", None)
    places = [(source.co_filename, line or source.co_firstlineno, source.co_name)] if source else []
    return UserCodeError(instance.definition.code.located(cause, places))


def _line_of_return(function: Any, data: Any, rule: Any) -> int | None:
    """Run the pass once more, to see where it ends."""
    lines = []

    def note(frame: FrameType, event: str, _: object) -> None:
        if event == "return" and frame.f_code is getattr(function, "__code__", None):
            lines.append(frame.f_lineno)

    before = sys.getprofile()
    sys.setprofile(note)
    try:
        with suppress(Exception):
            function(data, rule)
    finally:
        sys.setprofile(before)
    return lines[-1] if lines else None
