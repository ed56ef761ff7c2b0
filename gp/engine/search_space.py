"""The programs that a run may make: what the parameters mean for one problem, checked."""

import reprlib
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from gp.engine.parameters import Parameters
from gp.engine.variation import Grammar
from gp.trees.expression import Nodes
from gp.trees.genome import FIRST_LEAF, Alphabet, Genome
from gp.trees.plugins import NO_PLUGINS, Plugins, written
from gp.trees.terminals import Terminals
from solvers.core.errors import require
from solvers.core.model import Instance

_ALIASES = {"add": "+", "sub": "-", "mul": "*", "div": "/", "%": "/", "×": "*", "−": "-"}
# Koza grows a leaf as often as terminals occur among all symbols. With many terminals, that
# would grow nothing else.
_MOST_LEAVES = 0.6
_MAX_POPULATION_NODES = 500_000_000

# What one tree of a program is drawn from: the symbols of its functions, and those of its leaves.
Primitives = tuple[list[int], list[int]]


@dataclass(frozen=True)
class SearchSpace:
    """The programs that a run may make, and those that it starts from."""

    alphabet: Alphabet
    grammar: Grammar
    initial_depths: tuple[int, int]
    given: list[Genome]  # the first members of the first generation
    leaves: int = 0  # if any, a program is only so many leaves of its tree, whatever the size


@dataclass(frozen=True)
class RunInputs:
    """The settings, instances and terminals from which a representation makes a search space."""

    method: str
    parameters: Parameters
    instances: Sequence[Instance]
    terminals: Terminals
    standard: Sequence[str]  # the names that `gp.terminals: null` means
    given: Sequence[Nodes]  # the initial programs
    seed: int
    plugins: Plugins = NO_PLUGINS

    def chosen(self, key: str, known: Collection[str], standard: Collection[str]) -> list[str]:
        """Check and return the names in `gp.KEY`.

        A name that is given twice is drawn twice as often.
        """
        chosen = []
        for name in getattr(self.parameters, key) or standard:
            node = name if name in known else self.plugins.node_named(name)
            chosen.append(node if node in known else _ALIASES.get(name, name.upper()))
            require(
                chosen[-1] in known,
                f"gp.{key}: {reprlib.repr(name)} is unknown for method {self.method}; "
                f"choose {', '.join(map(written, known))}",
            )
        return chosen

    def search_space(
        self,
        alphabet: Alphabet,
        arities: Sequence[int],
        trees: Sequence[Primitives],
        given: list[Genome],
        max_size: int,
        depths: tuple[int, int, int] = (2, 6, 4),
    ) -> SearchSpace:
        """Make the space of programs with these trees and at most `max_size` nodes in all.

        `arities` are those of the first symbols. `depths` stand in where the two initial depths or
        the mutation depth are null.
        """
        parameters, limit = self.parameters, self.parameters.max_depth
        low, high = parameters.initial_min_depth, parameters.initial_max_depth
        mutation = parameters.mutation_depth
        if high is None:
            high = max(depths[1], low or 0)
        if low is None:
            low = min(depths[0], high)
        if mutation is None:
            mutation = depths[2]
        low, high = min(low, limit), min(high, limit)
        for size in map(len, given):
            require(
                size <= max_size,
                f"gp.initial_programs: a program has {size} nodes, but gp.max_size is {max_size}",
            )
        widest = max(arities[symbol] for symbol in trees[-1][0])
        require(
            parameters.population_size * min(max_size, widest**high) <= _MAX_POPULATION_NODES,
            f"the first generation could exceed {_MAX_POPULATION_NODES:,} nodes; "
            "lower gp.population_size, gp.initial_max_depth or gp.max_size",
        )
        sets = [symbols for tree in trees for symbols in tree]
        functions, leaves = trees[0]
        least, greatest = parameters.constants or (0.0, 0.0)
        grammar = Grammar(
            symbols=np.concatenate(sets),
            starts=np.cumsum([0, *map(len, sets)]),
            arities=np.array([*arities, *[0] * (FIRST_LEAF - len(arities))]),
            trees=len(trees),
            first_constant=alphabet.first_constant,
            constants=np.array(alphabet.constants, float),
            real_range=(float(least), float(greatest)),
            leaf_chance=min(_MOST_LEAVES, len(leaves) / (len(leaves) + len(functions))),
            mutation_depth=mutation,
            max_depth=limit,
            max_size=max_size,
            insertion_share=parameters.insertion_share,
            inner_share=-1.0,
            pending=np.empty(3 * limit + 4, np.int64),
        )
        return SearchSpace(alphabet, grammar, (low, high), given)
