"""Policies: trees of PROGN2 and PROGN3 whose first n leaves each make one decision by a rule."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from gp.engine.search_space import RunInputs, SearchSpace
from gp.trees.expression import MAX_SIZE, Nodes, require_names
from gp.trees.genome import DEPTH_BITS, FIRST_TERMINAL, Alphabet, Genome
from gp.trees.plugins import NO_PLUGINS, Plugins
from gp.trees.terminals import Terminals
from solvers.core.errors import require
from solvers.core.model import Instance
from solvers.core.rng import Draws

# A connective's symbol is its place here. Its value is its number of arguments.
_CONNECTIVES = {"PROGN2": 2, "PROGN3": 3}
_PROGN3 = 1


@dataclass
class Policies:
    """The representation of programs that name a rule for each decision."""

    decisions: Callable[[Any], int] = lambda instance: instance.n
    unit: str = "jobs"  # what each decision places
    is_expression = has_queue = False

    def search_space(self, inputs: RunInputs) -> SearchSpace:
        """Work out the primitives and size limits of a run, whose instances must be of one size."""
        parameters, sizes = inputs.parameters, sorted(set(map(self.decisions, inputs.instances)))
        require(
            len(sizes) == 1,
            f"a policy fits one number of {self.unit}, but the instances have "
            f"n = {', '.join(map(str, sizes))}; choose one with problem.n",
        )
        n, depth = sizes[0], parameters.max_depth
        size = min(parameters.max_size or 2**62, max(MAX_SIZE, 20 * n))
        least = 3 * (n // 2) + 1  # the nodes of the most compact tree
        require(parameters.adfs == 0, "gp.adfs must be 0: only formula and dynamic have ADFs")
        require(not parameters.constants, "gp.constants must be null: a policy has no constants")
        require(3**depth >= n, f"gp.max_depth ({depth}) is too small for a tree with {n} leaves")
        require(
            size >= least, f"gp.max_size must be at least {least} for {n} {self.unit}, not {size}"
        )
        for count in map(len, inputs.given):
            require(
                count == n, f"gp.initial_programs: the policy has {count} rules for {n} {self.unit}"
            )
        rules = inputs.chosen("terminals", inputs.terminals, inputs.standard)
        given_rules = [rule for policy in inputs.given for rule in policy]
        alphabet = self.alphabet((*rules, *given_rules), inputs.terminals)
        initial = [
            _compact_tree([alphabet.codes[rule] for rule in nodes]) for nodes in inputs.given
        ]
        if not initial:
            # A tree that is sure to have n leaves, so that even the shortest run has a result.
            draws = Draws(inputs.seed, n).integers(0, len(rules) - 1)
            initial = [_compact_tree(np.array([alphabet.codes[rule] for rule in rules])[draws])]
        # The paper's depths. A level multiplies a full tree's leaves by 2.5; six suit 100 jobs.
        more = max(0, math.ceil(math.log(n / 100, 2.5)))
        depths = 2 + more, 6 + more, _mutation_depth(n) + more
        connectives = inputs.chosen("functions", _CONNECTIVES, _CONNECTIVES)
        inner = [list(_CONNECTIVES).index(name) for name in connectives]
        tree = inner, [alphabet.codes[rule] for rule in rules]
        space = inputs.search_space(
            alphabet, [*_CONNECTIVES.values()], [tree], initial, size, depths
        )
        return replace(space, leaves=n)

    def check(self, nodes: Nodes, terminals: Terminals, noun: str) -> None:
        """Refuse a policy that names an unknown rule."""
        require_names(nodes, terminals, f"a {noun}")

    def require_applicable(self, nodes: Nodes, instance: Instance) -> None:
        """Refuse an instance with another number of decisions."""
        require(
            len(nodes) == self.decisions(instance),
            f"{instance.name}: this policy schedules exactly {len(nodes)} {self.unit}, not "
            f"{self.decisions(instance)}; a formula or a dynamic rule fits any number",
        )

    def alphabet(
        self, nodes: Nodes, terminals: Terminals, plugins: Plugins = NO_PLUGINS
    ) -> Alphabet:
        """Make an alphabet that has just the rules of this policy."""
        return Alphabet({name: terminals[name] for name in map(str, dict.fromkeys(nodes))})

    def text(self, nodes: Nodes) -> str:
        """Write the rules' names in order."""
        return " ".join(map(str, nodes))


def rules_of(genome: Genome) -> Genome:
    """Return, for each leaf, the place of its rule among the alphabet's terminals."""
    return (genome[genome >> DEPTH_BITS >= FIRST_TERMINAL] >> DEPTH_BITS) - FIRST_TERMINAL


def _mutation_depth(n: int) -> int:
    """Return the paper's depth for a mutation's new subtree, with n jobs."""
    if n <= 12:
        return 2
    return 3 if n <= 25 else 4


def _compact_tree(leaves: Sequence[int] | np.ndarray) -> Genome:
    """Make the smallest and shallowest tree of PROGN3 whose leaves begin with these symbols."""
    tree = _compact_shape(len(leaves)).copy()
    is_leaf = tree >> DEPTH_BITS != _PROGN3
    tree[is_leaf] |= np.resize(np.array(leaves, np.int32), is_leaf.sum()) << DEPTH_BITS
    return tree


@lru_cache(maxsize=8)
def _compact_shape(n: int) -> Genome:
    """Make that tree for n leaves, without their symbols.

    Numbered as in a heap, the first n // 2 nodes are the inner ones.
    """
    nodes, waiting = [], [(0, 0)]
    while waiting:
        index, depth = waiting.pop()
        nodes.append(_PROGN3 << DEPTH_BITS | depth if index < n // 2 else depth)
        if index < n // 2:
            waiting += [(3 * index + child, depth + 1) for child in (3, 2, 1)]
    return np.array(nodes, np.int32)
