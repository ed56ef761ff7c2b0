"""Several objectives, listed under `problem.objective`.

The instances carry one of them, which is said to lead.
"""

from collections.abc import Mapping
from typing import Any

from solvers.core.errors import require
from solvers.core.objective import Objective

_IDLE_UNDER_NSGA = (
    "gp.selection, gp.elitism, gp.parsimony, gp.drop_duplicates, gp.cut_off, gp.merge_twins and "
    "the fitness"
)


def leader_first(listed: list[Any], known: Mapping[str, Objective]) -> tuple[str, ...]:
    """Check a list of objectives, and put first the one that needs the most data of the jobs.

    Instances have due dates and weights only if their own objective has a use for them.
    """
    require(listed, "problem.objective is an empty list")
    for name in listed:
        is_known = isinstance(name, str) and name in known
        require(is_known, f"problem.objective: {name!r} is not among {', '.join(known)}")
        require(listed.count(name) == 1, f"problem.objective names {name} twice")
    leader = max(listed, key=lambda name: (known[name].needs_due_dates, known[name].weighted))
    return leader, *(name for name in listed if name != leader)


def note_on(method: str, seeks_a_front: bool, objectives: tuple[str, ...]) -> str:
    """Write the message that says how a method treats several objectives."""
    if seeks_a_front:
        return (
            f"note: {method} selects by NSGA-II, so {_IDLE_UNDER_NSGA} play no part. "
            f"Figures that are not about fronts are for {objectives[0]}."
        )
    return (
        f"warning: {method} pursues {objectives[0]} alone. Its value in the other objectives is "
        "only measured."
    )
