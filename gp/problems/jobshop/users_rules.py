"""A user's method in a job shop. It answers with a sequence, or with a rule."""

import reprlib
from collections.abc import Callable
from typing import Any

import numpy as np

from gp.problems.answers import in_file_units, permutation
from gp.problems.jobshop.terminals import TERMINALS, evaluate
from solvers.core.arrays import Floats
from solvers.core.errors import InputError, require
from solvers.core.model import Solution
from solvers.jobshop.dispatching import facts
from solvers.jobshop.dispatching.describing import all_facts
from solvers.jobshop.dispatching.passes import PAUSED, AnyInstance, floor_of, solution_on
from solvers.jobshop.dispatching.rules import hand_made
from solvers.jobshop.dispatching.simulation import BEGIN
from solvers.jobshop.dynamic import DynamicInstance
from solvers.jobshop.schedule import solution_of


def fields(instance: AnyInstance) -> dict[str, object]:
    """Return what a user's method sees. A dynamic shop shows its settings, but no jobs to come."""
    if isinstance(instance, DynamicInstance):
        return vars(instance.scenario)
    times = {name: getattr(instance, name) for name in ("p", "r", "d")}
    numbers = ["first", "job", "machine", "machines"]
    if not instance.is_plain:
        times |= {"lag": instance.lags, "step_release": instance.step_release}
        times |= {"setups": instance.setups}
        numbers += ["first_option", "operation", "family"]
    return {
        **{k: v if v is None else in_file_units(v, instance.time_scale) for k, v in times.items()},
        "w": in_file_units(instance.w, instance.weight_scale),
        **{name: getattr(instance, name) for name in numbers},
    }


def solution(instance: AnyInstance, answer: object) -> Solution:
    """Turn what the user's function returned into a checked solution."""
    if callable(answer):
        return _dispatched(instance, answer)
    if isinstance(instance, DynamicInstance):
        raise InputError(
            "jobs keep arriving in a dynamic shop, so return a function that scores a queue, "
            f"such as `lambda queue: queue.PT / queue.W`, not {reprlib.repr(answer)}"
        )
    machines = None
    if not instance.is_plain and isinstance(answer, dict):
        require(
            answer.keys() == {"sequence", "machines"},
            f"a dict must have the keys sequence and machines, not {reprlib.repr([*answer])}",
        )
        answer, machines = answer["sequence"], np.asarray(answer["machines"])
        require(
            machines.shape == (instance.operations,) and machines.dtype.kind in "iu",
            f"machines must hold a number for each of the {instance.operations} operations",
        )
    sequence = permutation(answer, instance.operations, "operation")
    return solution_of(instance, sequence, machines=machines)


class Queue:
    """The candidates of one decision. Each terminal is an array, in the file's units."""

    def __init__(self, table: Floats) -> None:
        self._table = table

    def __len__(self) -> int:
        return self._table.shape[1]

    def __getattr__(self, name: str) -> Floats:
        if name not in TERMINALS:
            raise AttributeError(f"queue has no {name!r}, but {', '.join(TERMINALS)}")
        return evaluate(TERMINALS[name].quantity, self._table)


def _dispatched(instance: AnyInstance, score: Callable[[Queue], Any]) -> Solution:
    """Simulate the shop, and take each decision by the user's scoring function."""
    # Any rule will do to run the shop up to each decision.
    floor, driver = floor_of(instance), hand_made(instance, ["fcfs"])
    cost = driver.follow(floor, BEGIN, 0)
    while cost == PAUSED:
        table = all_facts(floor)
        table[facts.TIME_UNIT] = instance.time_scale
        table[facts.WEIGHT_UNIT] = instance.weight_scale
        queue = Queue(table)
        answer = score(queue)
        scores = np.asarray(answer)
        if scores.shape != (len(queue),) or scores.dtype.kind not in "biuf":
            raise InputError(
                f"a rule must give a number for each of the {len(queue)} candidates, "
                f"not {reprlib.repr(answer)}"
            )
        cost = driver.follow(floor, int(np.fmin(scores, np.inf).argmin()), 0)
    return solution_on(floor, instance, cost)
