"""The tight relaxation, on a network whose nodes say that a job ends at a certain time.

No job may come twice within three places. Nodes are in order of time, from the source to the sink,
and each lists the nodes that may come just before it. Those are all of different jobs.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints, Records, record
from solvers.core.compiled import as_int, inlined, kernel
from solvers.single.exact.sublimation.labels import Charges, avoiding, charge, put, ranked

# A node's arcs end at `end`, and begin where those of the node before it end.
NODE = record(job=np.int32, finish=np.int32, end=np.uint32)
_GONE = 2**32 - 1


class Network(NamedTuple):
    """The nodes of the tight relaxation, and the arcs between them."""

    nodes: Records
    arcs: NDArray[np.uint32]


@inlined
def add_node(nodes: Records, at: int, job: int, finish: int, end: int) -> None:
    """Write the node which says that a job ends at this time."""
    node = nodes[at]
    node.job, node.finish, node.end = job, finish, end


@kernel
def label_nodes(charges: Charges, network: Network, ahead: Records) -> None:
    """Label each node with the paths from the source, its own charge included."""
    nodes, arcs = network
    put(ahead, 0, 0.0, np.inf, -1)
    for at in range(1, len(nodes)):
        job = nodes[at].job
        best, second, via = np.inf, np.inf, 0
        for arc in range(np.uint64(nodes[at - 1].end), np.uint64(nodes[at].end)):
            before = as_int(arcs[arc])
            best, second, via = ranked(best, second, via, avoiding(ahead, before, job), before)
        charged = charge(charges, job, nodes[at].finish)
        put(ahead, at, best + charged, second + charged, nodes[via].job)


@kernel
def trace_nodes(network: Network, ahead: Records, visits: Ints, finishes: Ints) -> None:
    """Count each job's visits on the cheapest path, and add up the times at which it ends."""
    nodes, arcs = network
    at, later = len(nodes) - 1, -1
    while at > 0:
        job, least, chosen = nodes[at].job, np.inf, 0
        visits[job] += 1
        finishes[job] += nodes[at].finish
        for arc in range(nodes[at - 1].end, nodes[at].end):
            before = as_int(arcs[arc])
            if nodes[before].job != later and avoiding(ahead, before, job) < least:
                least, chosen = avoiding(ahead, before, job), before
        at, later = chosen, job


@kernel
def prune(
    charges: Charges, network: Network, ahead: Records, behind: Records, limit: float
) -> tuple[int, int]:
    """Drop what lies on no path within `limit`, and return how many nodes and arcs are left.

    `behind` gets the labels of the paths to the sink, and `ahead` is spoilt.
    """
    nodes, arcs = network
    for at in range(len(nodes)):
        put(behind, at, np.inf, np.inf, -1)
    behind[len(nodes) - 1].best = 0.0
    for at in range(len(nodes) - 1, 0, -1):
        if behind[at].best == np.inf:
            continue
        job = as_int(nodes[at].job)
        charged = charge(charges, job, nodes[at].finish)
        for arc in range(np.uint64(nodes[at - 1].end), np.uint64(nodes[at].end)):
            before = arcs[arc]
            cost = charged + avoiding(behind, at, nodes[before].job)
            if avoiding(ahead, before, job) + cost > limit:
                arcs[arc] = _GONE
            else:
                label = behind[before]
                best, second, via = ranked(label.best, label.second, label.via, cost, job)
                put(behind, before, best, second, via)

    ahead[0].via = kept_arcs = first = 0  # `via` now holds each node's new number.
    kept = 1
    for at in range(1, len(nodes)):
        node, label = nodes[at], behind[at]
        end, ahead[at].via = as_int(node.end), -1
        if label.best < np.inf:
            for arc in range(first, end):
                if arcs[arc] != _GONE and ahead[arcs[arc]].via >= 0:
                    arcs[kept_arcs] = ahead[arcs[arc]].via
                    kept_arcs += 1
            if kept_arcs > nodes[kept - 1].end or at == len(nodes) - 1:
                add_node(nodes, kept, node.job, node.finish, kept_arcs)
                put(behind, kept, label.best, label.second, label.via)
                ahead[at].via = kept
                kept += 1
        first = end
    return kept, kept_arcs
