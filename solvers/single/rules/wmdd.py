"""WMDD, the least max(p, d − t) / w next, without scoring every job at every step.

A kinetic tournament (Basch, Guibas and Hershberger 1997): each match between two jobs is played
again only when a player changes, or at the time when the loser could catch up.
"""

import math

import numpy as np

from solvers.core.arrays import Floats, Ints
from solvers.core.clock import expired
from solvers.core.compiled import kernel, subkernel
from solvers.core.lookahead import Pass
from solvers.single.instance import SingleInstance

_NOBODY = -1
_P, _D, _W, _RANK = range(4)


def wmdd_pass(instance: SingleInstance, deadline: float) -> Pass:
    """Take the jobs by WMDD until all are placed or the deadline comes."""
    ties = instance.tie_order
    weightless, ties = ties[instance.w[ties] == 0], ties[instance.w[ties] > 0]
    # In due-date order, the jobs in play at any moment lie together in memory.
    ranks = np.argsort(instance.d[ties])
    jobs = ties[ranks]
    table = np.stack([instance.p[jobs], instance.d[jobs], instance.w[jobs], ranks], 1, dtype=float)
    n = len(jobs)
    winner = np.concatenate([np.full(n, _NOBODY), np.arange(n)])
    replay_at = np.repeat([-math.inf, math.inf], n)
    order = np.empty(n, np.int64)
    first = jobs[order[: _play(table, winner, replay_at, deadline, order)]]

    rest = ties[np.isin(ties, first, invert=True, kind="table")]
    time_left = instance.d[rest] - instance.p[first].sum()
    keys = np.maximum(instance.p[rest], time_left) / instance.w[rest]
    order = np.concatenate([first, rest[np.argsort(keys, kind="stable")], weightless])
    return Pass(order, is_complete=len(first) == n)


@kernel
def _play(table: Floats, winner: Ints, replay_at: Floats, deadline: float, order: Ints) -> int:
    """Fill `order` by the kinetic tournament, and return how many jobs were ordered in time.

    Node i holds the match between the winners of nodes 2i and 2i + 1.
    """
    n = len(order)
    time = 0.0
    for step in range(n):
        if step % 256 == 0 and expired(deadline):
            return step
        node = 1
        while node > 0 and n > 1:
            left, right = 2 * node, 2 * node + 1
            if replay_at[left] < time:
                node = left
            elif replay_at[right] < time:
                node = right
            else:
                winner[node], until = _match(table, winner[left], winner[right], time)
                replay_at[node] = min(max(until, time), min(replay_at[left], replay_at[right]))
                node //= 2
        job = order[step] = winner[1]
        time += table[job, _P]
        node = n + job
        winner[node] = _NOBODY
        while node > 1:
            node //= 2
            replay_at[node] = -math.inf
    return n


@subkernel
def _match(table: Floats, a: int, b: int, time: float) -> tuple[int, float]:
    """Return the winner of two jobs, and a time up to which it surely stays the winner."""
    if a == _NOBODY or b == _NOBODY:
        return max(a, b), math.inf
    key_a = max(table[a, _P], table[a, _D] - time) / table[a, _W]
    key_b = max(table[b, _P], table[b, _D] - time) / table[b, _W]
    if key_b < key_a or (key_b == key_a and table[b, _RANK] < table[a, _RANK]):
        a, b = b, a
    due = table[b, _D]
    if due - time <= table[b, _P]:
        return a, math.inf  # The loser's key has stopped falling.
    ratio = table[b, _W] / table[a, _W]
    notice = ratio * table[a, _P]
    if ratio < 1:
        notice = max(notice, (table[a, _D] - due) * ratio / (1 - ratio))
    return a, due - notice * (1 + 1e-6) - 0.5  # A little early, in case of rounding.
