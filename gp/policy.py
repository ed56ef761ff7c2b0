"""Policies: trees of PROGN2 and PROGN3 whose first n leaves each schedule one job by a rule."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gp.expression import Node
from gp.genome import DEPTH_BITS, FIRST_TERMINAL, Alphabet, Genome
from gp.jobs import Jobs, pack, tardiness
from gp.native import copy, inlined, routine
from gp.primitives import POLICY_RULES
from solvers.arrays import Floats, Ints
from solvers.compiled import kernel
from solvers.instance import Instance

# A connective's symbol is its place here. Its value is its number of arguments.
CONNECTIVES = {"PROGN2": 2, "PROGN3": 3}
_PROGN3 = 1

Links = NDArray[np.uint32]


class PolicyProblem(NamedTuple):
    """Each rule keeps the jobs left in a circular list, in its own order. Job n is the head."""

    jobs: Jobs
    rules: int
    first_links: Links  # for each instance, job and rule: the next job and the previous one
    links: Links
    leaves: Links
    order: Links


def policy_problem(alphabet: Alphabet, instances: Sequence[Instance]) -> PolicyProblem:
    n, rules = instances[0].n, len(alphabet.terminals)
    links = np.empty((len(instances), n + 1, rules, 2), np.uint32)
    for lists, instance in zip(links, instances, strict=True):
        for rule, name in enumerate(alphabet.terminals):
            ranked = np.argsort(POLICY_RULES[name](instance)[instance.tie_order], kind="stable")
            ring = np.concatenate([[n], ranked, [n]])
            lists[ring[:-1], rule, 0], lists[ring[1:], rule, 1] = ring[1:], ring[:-1]
    leaves, order = np.empty((2, n), np.uint32)
    return PolicyProblem(pack(instances), rules, links.ravel(), links[0].flatten(), leaves, order)


def policy_sequence(rules: Sequence[Node], instance: Instance) -> Ints:
    alphabet = Alphabet(dict.fromkeys(map(str, rules)))
    problem = policy_problem(alphabet, [instance])
    problem.leaves[:] = [alphabet.codes[rule] - FIRST_TERMINAL for rule in rules]
    _schedule_one(problem)
    return instance.tie_order[problem.order]


def compact_size(n: int) -> int:
    return 3 * (n // 2) + 1


def compact_tree(leaves: Sequence[int]) -> Genome:
    """The shallowest tree of PROGN3 that begins with these symbols, numbered as in a heap."""
    nodes, waiting, used = [], [(0, 0)], 0
    while waiting:
        index, depth = waiting.pop()
        if index < len(leaves) // 2:
            nodes.append(_PROGN3 << DEPTH_BITS | depth)
            waiting += [(3 * index + child, depth + 1) for child in (3, 2, 1)]
        else:
            nodes.append(leaves[used % len(leaves)] << DEPTH_BITS | depth)
            used += 1
    return np.array(nodes, np.int32)


@kernel
def _schedule_one(problem: PolicyProblem) -> None:
    _schedule(problem, np.int64(0))


@routine
def policy_costs(
    problem: PolicyProblem, genome: Genome, start: int, end: int, chosen: Ints, costs: Floats
) -> int:
    """Returns the effective length: the number of nodes up to the n-th leaf."""
    leaves, found, at = problem.leaves, 0, start
    while found < len(leaves) and at < end:
        rule = (genome[np.uint64(at)] >> DEPTH_BITS) - FIRST_TERMINAL
        leaves[np.uint64(found)] = rule
        found, at = found + (rule >= 0), at + 1
    for instance in chosen:
        costs[instance] = _schedule(problem, instance) if found == len(leaves) else np.inf
    return at - start


@inlined
def _schedule(problem: PolicyProblem, instance: int) -> float:
    jobs, links, n = problem.jobs, problem.links, len(problem.leaves)
    row, first = 2 * problem.rules, jobs.start[instance]
    copy(problem.first_links, instance * len(links), (instance + 1) * len(links), links, 0, 0)
    time = cost = 0.0
    for step in range(n):
        job = problem.order[step] = links[np.uint64(n * row + 2 * problem.leaves[step])]
        for rule in range(0, row, 2):
            after = links[np.uint64(job * row + rule)]
            before = links[np.uint64(job * row + rule + 1)]
            links[np.uint64(before * row + rule)] = after
            links[np.uint64(after * row + rule + 1)] = before
        time += jobs.p[np.uint64(first + job)]
        cost += tardiness(jobs, first + job, time)
    return cost
