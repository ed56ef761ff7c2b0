"""A user's method in a job shop. It answers with a sequence, or with a rule."""

from solvers.core.errors import InputError
from solvers.core.model import Solution
from solvers.jobshop.dispatching.passes import AnyInstance
from solvers.jobshop.dynamic import DynamicInstance
from solvers.jobshop.schedule import solution_of
from sweep.shops.answers import in_file_units, permutation


def fields(instance: AnyInstance) -> dict[str, object]:
    """A dynamic shop shows its settings, but none of the jobs to come."""
    if isinstance(instance, DynamicInstance):
        return vars(instance.scenario)
    times = {"p": instance.p, "r": instance.r, "d": instance.d}
    return {
        **{k: v if v is None else in_file_units(v, instance.time_scale) for k, v in times.items()},
        "w": in_file_units(instance.w, instance.weight_scale),
        **{name: getattr(instance, name) for name in ("first", "job", "machine", "machines")},
    }


def solution(instance: AnyInstance, answer: object) -> Solution:
    if isinstance(instance, DynamicInstance):
        raise InputError("a sequence needs a static shop")
    return solution_of(instance, permutation(answer, instance.operations, "operation"))
