"""Policies: trees of PROGN2 and PROGN3 whose first n leaves each schedule one job by a rule."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gp.shops.single.packing import Jobs, aligned, pack, tardiness
from gp.trees.expression import Node
from gp.trees.genome import DEPTH_BITS, FIRST_TERMINAL, Alphabet, Genome
from gp.trees.primitives import POLICY_RULES
from gp.vm.lanes import LANES, load, padded, store
from gp.vm.native import inlined, whole
from gp.vm.spans import spans
from solvers.core.arrays import Floats, Ints
from solvers.core.compiled import kernel, subkernel
from solvers.single.instance import SingleInstance

# A connective's symbol is its place here. Its value is its number of arguments.
CONNECTIVES = {"PROGN2": 2, "PROGN3": 3}
_PROGN3 = 1

# Links are updated for this many rules at once, and the rules are padded to a multiple of it.
_GROUP = 3

Links = NDArray[np.uint32]


class PolicyProblem(NamedTuple):
    """Each rule keeps the jobs left in a circular list, in its own order. Job n is the head."""

    jobs: Jobs
    row: int  # a job's row holds where its next and previous job's rows begin, for each rule
    links: Links
    link_lanes: Floats  # the same memory, to be reset by lanes
    first_links: Floats  # for each instance, `link_lanes` before the first step
    leaves: Genome
    order: Ints


def policy_problem(alphabet: Alphabet, instances: Sequence[SingleInstance]) -> PolicyProblem:
    n, rules = instances[0].n, -(-len(alphabet.terminals) // _GROUP) * _GROUP
    # The last entry of a row is its job.
    row = 2 * rules + 1
    size = padded((n + 1) * row // 2 + 1)
    first_links, link_lanes = aligned(len(instances) * size), aligned(size)
    for own, instance in zip(first_links.reshape(-1, size), instances, strict=True):
        rows = own.view(np.uint32)[: (n + 1) * row].reshape(-1, row)
        rows[:, -1] = np.arange(n + 1)
        for rule, name in enumerate(alphabet.terminals):
            ranked = np.argsort(POLICY_RULES[name](instance)[instance.tie_order], kind="stable")
            ring = np.concatenate([[n], ranked, [n]])
            rows[ring[:-1], 2 * rule], rows[ring[1:], 2 * rule + 1] = (
                ring[1:] * row,
                ring[:-1] * row,
            )
    leaves, order = np.empty(n, np.int32), np.empty(n, np.int64)
    links = link_lanes.view(np.uint32)
    return PolicyProblem(pack(instances), row, links, link_lanes, first_links, leaves, order)


def policy_sequence(rules: Sequence[Node], instance: SingleInstance) -> Ints:
    alphabet = Alphabet(dict.fromkeys(map(str, rules)))
    problem = policy_problem(alphabet, [instance])
    problem.leaves[:] = alphabet.encode(rules)
    _schedule_one(problem)
    return instance.tie_order[problem.order]


def compact_size(n: int) -> int:
    return 3 * (n // 2) + 1


def compact_tree(leaves: Sequence[int] | Ints) -> Genome:
    """The smallest and shallowest tree of PROGN3 whose leaves begin with these symbols."""
    tree = _compact_shape(len(leaves)).copy()
    is_leaf = tree >> DEPTH_BITS != _PROGN3
    tree[is_leaf] |= np.resize(np.array(leaves, np.int32), is_leaf.sum()) << DEPTH_BITS
    return tree


@lru_cache(maxsize=8)
def _compact_shape(n: int) -> Genome:
    """Numbered as in a heap, the first n // 2 nodes are the inner ones."""
    nodes, waiting = [], [(0, 0)]
    while waiting:
        index, depth = waiting.pop()
        nodes.append((_PROGN3 << DEPTH_BITS) * (index < n // 2) | depth)
        if index < n // 2:
            waiting += [(3 * index + child, depth + 1) for child in (3, 2, 1)]
    return np.array(nodes, np.int32)


@kernel
def _schedule_one(problem: PolicyProblem) -> None:
    _schedule(spans(problem), whole(0))


@subkernel
def policy_costs(
    problem: PolicyProblem, genome: Genome, start: int, end: int, chosen: Ints, costs: Floats
) -> int:
    """Returns the effective length: the number of nodes up to the n-th leaf."""
    found, after = _gather_leaves(genome, start, end, problem.leaves)
    for turn in range(len(chosen)):
        valid = found == len(problem.leaves)
        costs[chosen[turn]] = _schedule(problem, chosen[turn]) if valid else np.inf
    return after - start


@inlined
def _gather_leaves(genome: Genome, at: int, end: int, leaves: Genome) -> tuple[int, int]:
    """Here and below, reads are grouped before writes: a read may have to wait until the address
    of every earlier write is known."""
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
def _schedule(problem: PolicyProblem, instance: int) -> float:
    jobs, links, row, leaves = problem.jobs, problem.links, problem.row, problem.leaves
    size, first, time, cost = len(problem.link_lanes), jobs.start[instance], 0.0, 0.0
    for at in range(0, size, LANES):
        store(problem.link_lanes, at, load(problem.first_links, instance * size + at))
    heads = len(leaves) * row - 2 * FIRST_TERMINAL
    for step in range(len(leaves)):
        own = whole(links[heads + 2 * (leaves[step] >> DEPTH_BITS)])
        job = problem.order[step] = links[own + row - 1]
        time += jobs.p[first + job]
        cost += tardiness(jobs, first + job, time)
        _unlink(links, own, whole(0))
        if row > 2 * _GROUP + 1:
            for column in range(2 * _GROUP, row - 1, 2 * _GROUP):
                _unlink(links, own, column)
    return cost


@inlined
def _unlink(links: Links, own: int, column: int) -> None:
    """Take a job out of the lists of one group of rules."""
    at = own + column
    next0, last0, next1, last1 = links[at], links[at + 1], links[at + 2], links[at + 3]
    next2, last2 = links[at + 4], links[at + 5]
    links[last0 + column], links[next0 + column + 1] = next0, last0
    links[last1 + column + 2], links[next1 + column + 3] = next1, last1
    links[last2 + column + 4], links[next2 + column + 5] = next2, last2
