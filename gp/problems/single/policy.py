"""Policies: trees of PROGN2 and PROGN3 whose first n leaves each schedule one job by a rule."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gp.native.lanes import LANES, aligned, load, padded, store
from gp.problems.single.packing import PackedJobs, pack, tardiness
from gp.problems.single.terminals import POLICY_KEYS
from gp.trees.genome import DEPTH_BITS, FIRST_TERMINAL, Alphabet, Genome
from solvers.core.arrays import Floats, Ints
from solvers.core.compiled import as_int, inlined, kernel, subkernel
from solvers.core.model import Solution
from solvers.core.spans import spans
from solvers.single.instance import SingleInstance
from solvers.single.schedule import solution_of

# Links are updated for this many rules at once, and the rules are padded to a multiple of it.
_GROUP = 3

Links = NDArray[np.uint32]


class PolicyEvaluator(NamedTuple):
    """The working arrays for scoring policies on a set of instances of one size.

    Each rule keeps the jobs left in a circular linked list, in its own order. Job n is the head.
    """

    jobs: PackedJobs
    row: int  # a job's row holds where its next and previous job's rows begin, for each rule
    links: Links
    link_lanes: Floats  # the same memory, to be reset by lanes
    first_links: Floats  # for each instance, `link_lanes` before the first step
    leaves: Genome
    order: Ints

    @subkernel
    def costs(self, genome: Genome, start: int, end: int, chosen: Ints, costs: Floats) -> int:
        """Write the policy's cost on each chosen instance, and return its effective length.

        That is the number of nodes up to the n-th leaf. A tree with fewer leaves costs infinity.
        """
        found, after = _gather_leaves(genome, start, end, self.leaves)
        for turn in range(len(chosen)):
            valid = found == len(self.leaves)
            costs[chosen[turn]] = _schedule(self, chosen[turn]) if valid else np.inf
        return after - start


def policy_evaluator(alphabet: Alphabet, instances: Sequence[SingleInstance]) -> PolicyEvaluator:
    """Make the arrays that scoring policies on these instances needs."""
    n, rules = instances[0].n, -(-len(alphabet.terminals) // _GROUP) * _GROUP
    # The last entry of a row is its job.
    row = 2 * rules + 1
    size = padded((n + 1) * row // 2 + 1)
    first_links, link_lanes = aligned(len(instances) * size), aligned(size)
    for block, instance in zip(first_links.reshape(-1, size), instances, strict=True):
        rows = block.view(np.uint32)[: (n + 1) * row].reshape(-1, row)
        rows[:, -1] = np.arange(n + 1)
        for rule, name in enumerate(alphabet.terminals):
            ranked = np.argsort(POLICY_KEYS[name](instance)[instance.tie_order], kind="stable")
            ring = np.concatenate([[n], ranked, [n]])
            rows[ring[:-1], 2 * rule] = ring[1:] * row
            rows[ring[1:], 2 * rule + 1] = ring[:-1] * row
    leaves, order = np.empty(n, np.int32), np.empty(n, np.int64)
    links = link_lanes.view(np.uint32)
    return PolicyEvaluator(pack(instances), row, links, link_lanes, first_links, leaves, order)


def solve(
    alphabet: Alphabet, genome: Genome, instances: Sequence[SingleInstance], deadline: float
) -> Iterator[Solution]:
    """Schedule each instance by the policy."""
    for instance in instances:
        state = policy_evaluator(alphabet, [instance])._replace(leaves=genome)
        _schedule_one(state)
        yield solution_of(instance, instance.tie_order[state.order])


@kernel
def _schedule_one(state: PolicyEvaluator) -> None:
    _schedule(spans(state), as_int(0))


@inlined
def _gather_leaves(genome: Genome, at: int, end: int, leaves: Genome) -> tuple[int, int]:
    """Copy the tree's first leaves, and return how many there are and where they end.

    Here and below, reads are grouped before writes, because a read may have to wait until the
    address of every earlier write is known.
    """
    found, leaf = 0, FIRST_TERMINAL << DEPTH_BITS
    while found + 4 <= len(leaves) and at + 4 <= end:
        a, b, c, d = genome[at], genome[at + 1], genome[at + 2], genome[at + 3]
        second = found + (a >= leaf)
        third = second + (b >= leaf)
        fourth = third + (c >= leaf)
        leaves[found], leaves[second], leaves[third], leaves[fourth] = a, b, c, d
        found, at = fourth + (d >= leaf), at + 4
    while found < len(leaves) and at < end:
        leaves[found] = genome[at]
        found, at = found + (genome[at] >= leaf), at + 1
    return found, at


@inlined
def _schedule(state: PolicyEvaluator, instance: int) -> float:
    """Let each leaf schedule the job at the head of its rule's list, and return the cost."""
    jobs, links, row, leaves = state.jobs, state.links, state.row, state.leaves
    size, first, time, cost = len(state.link_lanes), jobs.start[instance], 0.0, 0.0
    for at in range(0, size, LANES):
        store(state.link_lanes, at, load(state.first_links, instance * size + at))
    heads = len(leaves) * row - 2 * FIRST_TERMINAL
    for step in range(len(leaves)):
        job_row = as_int(links[heads + 2 * (leaves[step] >> DEPTH_BITS)])
        job = state.order[step] = links[job_row + row - 1]
        time += jobs.p[first + job]
        cost += tardiness(jobs, first + job, time)
        _unlink(links, job_row, as_int(0))
        if row > 2 * _GROUP + 1:
            for column in range(2 * _GROUP, row - 1, 2 * _GROUP):
                _unlink(links, job_row, column)
    return cost


@inlined
def _unlink(links: Links, job_row: int, column: int) -> None:
    """Take a job out of the lists of one group of rules."""
    at = job_row + column
    next0, last0, next1, last1 = links[at], links[at + 1], links[at + 2], links[at + 3]
    next2, last2 = links[at + 4], links[at + 5]
    links[last0 + column], links[next0 + column + 1] = next0, last0
    links[last1 + column + 2], links[next1 + column + 3] = next1, last1
    links[last2 + column + 4], links[next2 + column + 5] = next2, last2
