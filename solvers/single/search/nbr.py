"""Net benefit of relocation (Holsenback and Russell 1992), and our reconstruction of M-NBR.

Both start from due-date order and fill the places from the last. Past the deadline, the places
that are left keep the order that they have.
"""

import math

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.clock import expired
from solvers.core.compiled import kernel, subkernel
from solvers.core.model import Solution
from solvers.single.instance import SingleInstance
from solvers.single.rules.static import rule_order
from solvers.single.schedule import solution_of
from solvers.single.search.moves import (
    COST,
    FINISH,
    FIRST,
    D,
    P,
    W,
    copy_jobs,
    cost_at,
    move,
    new_profile,
    retotal,
    sequence_of,
)


def nbr(instance: SingleInstance, deadline: float = math.inf) -> Solution:
    """Sequence by NBR: each place goes to the job whose move there has the largest net benefit."""
    return _solve(instance, deadline, look_ahead=False)


def mnbr(instance: SingleInstance, deadline: float = math.inf) -> Solution:
    """Sequence by our reconstruction of M-NBR.

    NBR's choice for a place and its runner-up are each carried through to a whole sequence by NBR,
    and the better one gets the place.
    """
    return _solve(instance, deadline, look_ahead=True)


def _solve(instance: SingleInstance, deadline: float, look_ahead: bool) -> Solution:
    profile = new_profile(instance, rule_order(instance, "edd"))
    best, trial = profile.copy(), profile.copy()
    evaluations = _search(profile, best, trial, instance.weighted, look_ahead, deadline)
    return solution_of(instance, sequence_of(best), evaluations=1 + evaluations)


@kernel
def _search(
    profile: Ints, best: Ints, trial: Ints, weighted: bool, look_ahead: bool, deadline: float
) -> int:
    """Run NBR, or M-NBR with `look_ahead`, and return the number of moves costed.

    `best` is always what NBR makes of `profile`.
    """
    n = profile.shape[1] - 1
    evaluations = _fill(best, n, weighted, deadline)
    least = best[COST, n]
    retotal(profile, FIRST, n)
    for place in range(n if look_ahead else 1, 1, -1):
        if expired(deadline):
            break
        choice, runner_up, costed = _candidates(profile, place, weighted)
        evaluations += costed
        if runner_up != choice:
            copy_jobs(profile, trial)
            move(trial, runner_up, place)
            evaluations += _fill(trial, place - 1, weighted, deadline)
            if trial[COST, n] < least:
                least, choice = trial[COST, n], runner_up
                copy_jobs(trial, best)
        move(profile, choice, place)
        retotal(profile, choice, place)
    return evaluations


@subkernel
def _fill(profile: Ints, last: int, weighted: bool, deadline: float) -> int:
    """Run NBR on the places up to `last`, and return the number of moves costed."""
    n, evaluations = profile.shape[1] - 1, 0
    retotal(profile, FIRST, last)
    for place in range(last, 1, -1):
        if place % 32 == 0 and expired(deadline):
            break
        choice, _, costed = _candidates(profile, place, weighted)
        evaluations += costed
        move(profile, choice, place)
        retotal(profile, choice, place)
    retotal(profile, FIRST, n)
    return evaluations


@subkernel
def _candidates(profile: Ints, place: int, weighted: bool) -> tuple[int, int, int]:
    """Return the positions of the best two jobs for `place`, and how many moves were costed.

    The job that is there counts with a benefit of 0. Any other must have a larger p / w than every
    job that it would pass.
    """
    finish = profile[FINISH, place]
    choice = runner_up = longest = place
    most, second_most, costed = 0, -(2**62), 0
    if finish - profile[D, place] <= (0 if weighted else profile[P, place]):
        return choice, runner_up, costed
    for job in range(place - 1, 0, -1):
        if profile[P, job] * profile[W, longest] <= profile[P, longest] * profile[W, job]:
            continue
        longest = job
        benefit = cost_at(profile, job, profile[FINISH, job]) - cost_at(profile, job, finish)
        for i in range(np.uint64(job + 1), np.uint64(place + 1)):
            tardiness = max(0, profile[FINISH, i] - profile[D, i])
            benefit += profile[W, i] * min(profile[P, job], tardiness)
        costed += 1
        if benefit > most:
            choice, most, runner_up, second_most = job, benefit, choice, most
        elif benefit > second_most:
            runner_up, second_most = job, benefit
    return choice, runner_up, costed
