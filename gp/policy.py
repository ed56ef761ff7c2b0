"""Policies: trees of PROGN2 and PROGN3 whose first n leaves each schedule one job by a rule."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gp.expression import Node
from gp.genome import DEPTH_BITS, FIRST_TERMINAL, Alphabet, Genome
from gp.jobs import Jobs, aligned, pack, tardiness
from gp.lanes import LANES, load, padded, store
from gp.native import inlined, whole
from gp.primitives import POLICY_RULES
from gp.spans import spans
from solvers.arrays import Floats, Ints
from solvers.compiled import kernel, subkernel
from solvers.instance import Instance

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
    leaves: Ints  # where the leaves are in the genome
    order: Ints


def policy_problem(alphabet: Alphabet, instances: Sequence[Instance]) -> PolicyProblem:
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
    leaves, order = np.empty(n + 4, np.int64), np.empty(n, np.int64)
    links = link_lanes.view(np.uint32)
    return PolicyProblem(pack(instances), row, links, link_lanes, first_links, leaves, order)


def policy_sequence(rules: Sequence[Node], instance: Instance) -> Ints:
    alphabet = Alphabet(dict.fromkeys(map(str, rules)))
    problem = policy_problem(alphabet, [instance])
    problem.leaves[: instance.n] = np.arange(instance.n)
    _schedule_one(problem, alphabet.encode(rules))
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
def _schedule_one(problem: PolicyProblem, genome: Genome) -> None:
    _schedule(spans(problem), spans(genome), whole(0))


@subkernel
def policy_costs(
    problem: PolicyProblem, genome: Genome, start: int, end: int, chosen: Ints, costs: Floats
) -> int:
    """Returns the effective length: the number of nodes up to the n-th leaf."""
    n = len(problem.order)
    valid = _find_leaves(genome, start, end, problem.leaves, n)
    for turn in range(len(chosen)):
        costs[chosen[turn]] = _schedule(problem, genome, chosen[turn]) if valid else np.inf
    return (problem.leaves[n - 1] + 1 if valid else end) - start


@inlined
def _find_leaves(genome: Genome, at: int, end: int, leaves: Ints, n: int) -> bool:
    """Here and below, reads are grouped before writes: a read may have to wait until the address
    of every earlier write is known."""
    found, leaf = 0, FIRST_TERMINAL << DEPTH_BITS
    while found < n and at + 4 <= end:
        second = found + (genome[at] >= leaf)
        third = second + (genome[at + 1] >= leaf)
        fourth = third + (genome[at + 2] >= leaf)
        after = fourth + (genome[at + 3] >= leaf)
        leaves[found], leaves[second], leaves[third], leaves[fourth] = at, at + 1, at + 2, at + 3
        found, at = after, at + 4
    while found < n and at < end:
        leaves[found] = at
        found, at = found + (genome[at] >= leaf), at + 1
    return found >= n


@inlined
def _schedule(problem: PolicyProblem, genome: Genome, instance: int) -> float:
    links, row, n = problem.links, problem.row, len(problem.order)
    jobs, size = problem.jobs, len(problem.link_lanes)
    for at in range(0, size, LANES):
        store(problem.link_lanes, at, load(problem.first_links, instance * size + at))
    first, time, cost = jobs.start[instance], 0.0, 0.0
    heads = n * row - 2 * FIRST_TERMINAL
    head = heads + 2 * (genome[problem.leaves[0]] >> DEPTH_BITS)
    for step in range(n):
        job = whole(links[head])
        head = heads + 2 * (genome[problem.leaves[min(step + 1, n - 1)]] >> DEPTH_BITS)
        rank = problem.order[step] = links[job + row - 1]
        rule = 0
        while rule < row - 1:
            at = job + rule
            next0, last0, next1, last1 = links[at], links[at + 1], links[at + 2], links[at + 3]
            next2, last2 = links[at + 4], links[at + 5]
            links[last0 + rule], links[next0 + rule + 1] = next0, last0
            links[last1 + rule + 2], links[next1 + rule + 3] = next1, last1
            links[last2 + rule + 4], links[next2 + rule + 5] = next2, last2
            rule += 2 * _GROUP
        time += jobs.p[first + rank]
        cost += tardiness(jobs, first + rank, time)
    return cost
