"""Making networks: the first from the loose relaxation, and each later one by splitting nodes.

Both kernels fill `room`, leave out what lies on no path within `limit`, and return how many nodes
they made: 0 if room or time ran out.
"""

import numpy as np

from solvers.core.arrays import Ints, Records
from solvers.core.clock import expired
from solvers.core.compiled import as_int, inlined, kernel
from solvers.single.exact.sublimation.labels import (
    Charges,
    avoiding,
    charge,
    put,
    ranked,
    tardiness,
)
from solvers.single.exact.sublimation.network import Network, add_node


@kernel
def first_network(
    charges: Charges, to_end: Records, room: Network, ahead: Records, limit: float, deadline: float
) -> int:
    """Build the network of all jobs and finishing times that may lie on a path within `limit`.

    `to_end` holds the loose relaxation's labels, by the length of time that is left.
    """
    nodes, arcs = room
    n, horizon = len(charges.p) - 1, len(to_end) - 1
    ending = np.ones(horizon + 2, np.int64)  # The first node that ends at each time.
    cheapest = np.full(horizon + 1, np.inf)
    add_node(nodes, 0, n, 0, 0)
    put(ahead, 0, 0.0, np.inf, -1)
    ending[0], cheapest[0], count, arc_count = 0, 0.0, 1, 0
    for finish in range(1, horizon + 1):
        if count + n >= len(nodes) or arc_count + n * (n + 1) > len(arcs) or expired(deadline):
            return 0
        for job in range(n):
            start, charged = finish - charges.p[job], charge(charges, job, finish)
            allowed = limit - charged - avoiding(to_end, horizon - finish, job)
            if start < 0 or cheapest[start] > allowed:
                continue
            best, second, via = np.inf, np.inf, -1
            for before in range(ending[start], ending[start + 1]):
                cost, other = avoiding(ahead, before, job), as_int(nodes[before].job)
                if cost <= allowed and (start == 0 or _may_precede(charges, other, job, finish)):
                    best, second, via = ranked(best, second, via, cost, other)
                    arcs[arc_count] = before
                    arc_count += 1
            if via >= 0:
                add_node(nodes, count, job, finish, arc_count)
                put(ahead, count, best + charged, second + charged, via)
                cheapest[finish] = min(cheapest[finish], best + charged)
                count += 1
        ending[finish + 1] = count
    for before in range(ending[horizon], count):
        arcs[arc_count] = before
        arc_count += 1
    add_node(nodes, count, n, horizon, arc_count)
    return count + 1


@inlined
def _may_precede(charges: Charges, first: int, second: int, finish: int) -> bool:
    """Return whether two adjacent jobs are better in this order than swapped.

    Ties go by number, so an optimum is kept.
    """
    p = charges.p
    kept = tardiness(charges, first, finish - p[second]) + tardiness(charges, second, finish)
    swapped = tardiness(charges, second, finish - p[first]) + tardiness(charges, first, finish)
    return kept < swapped + (first < second)


@kernel
def split_network(
    charges: Charges,
    network: Network,
    behind: Records,
    bits: Ints,
    room: Network,
    ahead: Records,
    limit: float,
    deadline: float,
) -> int:
    """Build a network in which each job that has a bit comes exactly once.

    A node gets a copy for each set of those jobs that a path to it may have met.
    """
    nodes, arcs = network
    all_bits, sink = bits.sum(), len(nodes) - 1
    owed = np.full(len(nodes), all_bits, np.uint8)  # Bits that no later node can supply.
    for at in range(sink, 0, -1):
        for arc in range(nodes[at - 1].end, nodes[at].end):
            owed[arcs[arc]] &= owed[at] & ~bits[nodes[at].job]
    sets = np.zeros(len(nodes), np.uint8)  # Bit s: the node has a copy for the set s.
    first_copy = np.zeros(len(nodes), np.uint32)
    add_node(room.nodes, 0, nodes[0].job, 0, 0)
    put(ahead, 0, 0.0, np.inf, -1)
    sets[0], count, arc_count = 1, 1, 0
    for at in range(1, len(nodes)):
        job, first, end = as_int(nodes[at].job), nodes[at - 1].end, nodes[at].end
        if count + 8 > len(room.nodes) or arc_count + 8 * (end - first) > len(room.arcs):
            return 0
        if at % 4096 == 0 and expired(deadline):
            return 0
        charged, needed = charge(charges, job, nodes[at].finish), owed[at] | bits[job]
        first_copy[at] = count
        for met in range(all_bits + 1):
            if met & needed != needed:
                continue
            earlier, best, second, via = met ^ bits[job], np.inf, np.inf, -1
            for arc in range(first, end):
                before = arcs[arc]
                if sets[before] >> earlier & 1:
                    copy = first_copy[before] + _ONES[sets[before] & (1 << earlier) - 1]
                    cost, other = avoiding(ahead, copy, job), as_int(nodes[before].job)
                    if cost + charged + avoiding(behind, at, other) <= limit:
                        best, second, via = ranked(best, second, via, cost, other)
                        room.arcs[arc_count] = copy
                        arc_count += 1
            if via >= 0 or at == sink:
                add_node(room.nodes, count, job, nodes[at].finish, arc_count)
                put(ahead, count, best + charged, second + charged, via)
                sets[at] |= 1 << met
                count += 1
    return count


_ONES = np.array([number.bit_count() for number in range(256)])
