"""The two relaxations as the search sees them: each gives its cheapest path for any multipliers."""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints, Records
from solvers.single.exact.sublimation.building import first_network, split_network
from solvers.single.exact.sublimation.labels import LABEL, Charges
from solvers.single.exact.sublimation.network import NODE, Network, label_nodes, prune, trace_nodes
from solvers.single.exact.sublimation.time_line import label_moments, trace_moments

# Two networks are held while one is split. Each has half of its share for arcs and half for nodes.
_BYTES_PER_ARC = 4 * 4
_BYTES_PER_NODE = 4 * (NODE.itemsize + 2 * LABEL.itemsize)
BYTES_PER_MOMENT = 4 * (LABEL.itemsize + 16)


class OutOfReach(Exception):
    """Time or memory has run out."""


class Path(NamedTuple):
    """A relaxation's cheapest path: its bound, and how often and when it runs each job."""

    bound: float  # Infinite if no path is left.
    visits: Ints
    finishes: Ints  # Of each job, added up over its visits.


class Loose:
    """The relaxation over moments of time, which needs no network."""

    def __init__(self, charges: Charges) -> None:
        self.charges = charges
        self.labels = np.empty(charges.p.sum() + 1, LABEL)

    def cheapest(self) -> Path:
        """Find the cheapest path under the current multipliers."""
        label_moments(self.charges, self.labels, False)
        visits, finishes = np.zeros((2, len(self.charges.p)), np.int64)
        trace_moments(self.charges, self.labels, visits, finishes)
        return _path(self.charges, self.labels[-1]["best"], visits, finishes)

    def narrow(self, limit: float) -> None:
        """Do nothing: without a network there is nothing to drop."""


class Tight:
    """The relaxation on a network, which holds only the paths whose bound is within `limit`."""

    network: Network
    ahead: Records
    behind: Records

    def __init__(self, loose: Loose, limit: float, deadline: float, max_bytes: int) -> None:
        self.charges, self.deadline, self.max_bytes = loose.charges, deadline, max_bytes
        n, moments = len(self.charges.p), len(loose.labels)
        label_moments(self.charges, loose.labels, True)
        room, ahead = self._room(n * (moments + 1), n * n * (moments + 1))
        count = first_network(self.charges, loose.labels, room, ahead, self._net(limit), deadline)
        self._adopt(room, ahead, count, limit)

    def cheapest(self) -> Path:
        """Find the cheapest path through the network under the current multipliers."""
        label_nodes(self.charges, self.network, self.ahead)
        visits, finishes = np.zeros((2, len(self.charges.p)), np.int64)
        cost = self.ahead[len(self.network.nodes) - 1]["best"]
        if cost < np.inf:
            trace_nodes(self.network, self.ahead, visits, finishes)
        return _path(self.charges, cost, visits, finishes)

    def narrow(self, limit: float) -> None:
        """Drop the nodes and arcs that lie on no path within `limit`. Call `cheapest` first."""
        nodes, arcs = prune(self.charges, self.network, self.ahead, self.behind, self._net(limit))
        self.network = Network(self.network.nodes[:nodes], self.network.arcs[:arcs])

    def enforce(self, jobs: Ints, limit: float) -> None:
        """Make each of up to three jobs come exactly once. Call `narrow` first."""
        bits = np.zeros(len(self.charges.p), np.int64)
        bits[jobs] = 1 << np.arange(len(jobs))
        room, ahead = self._room(*(8 * (len(part) + len(bits)) for part in self.network))
        old = self.charges, self.network, self.behind
        count = split_network(*old, bits, room, ahead, self._net(limit), self.deadline)
        self._adopt(room, ahead, count, limit)

    def nodes_by_job(self) -> Ints:
        """Return the number of nodes that each job has left."""
        return np.bincount(self.network.nodes["job"], minlength=len(self.charges.p))[:-1]

    def _net(self, limit: float) -> float:
        return limit - float(self.charges.multipliers.sum())

    def _room(self, nodes: int, arcs: int) -> tuple[Network, Records]:
        """Allocate a network and its labels. The system lends memory only for the part in use."""
        nodes = min(nodes, self.max_bytes // _BYTES_PER_NODE + 1)
        arcs = min(arcs, self.max_bytes // _BYTES_PER_ARC)
        return Network(np.empty(nodes, NODE), np.empty(arcs, np.uint32)), np.empty(nodes, LABEL)

    def _adopt(self, room: Network, ahead: Records, count: int, limit: float) -> None:
        if count == 0:
            raise OutOfReach
        self.network = Network(room.nodes[:count], room.arcs)
        self.ahead, self.behind = ahead, np.empty(count, LABEL)
        self.narrow(limit)


def _path(charges: Charges, cost: float, visits: Ints, finishes: Ints) -> Path:
    return Path(float(cost + charges.multipliers.sum()), visits[:-1], finishes[:-1])
