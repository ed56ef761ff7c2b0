"""Breeding with a user's function, which sees a tree as a list of nodes in prefix order."""

import math
import reprlib
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from gp.engine.population import Batch, Population
from gp.engine.search_space import SearchSpace
from gp.engine.selection import Parents, tournament_winners
from gp.engine.variation import INNER, LEAVES, SETS_PER_TREE, Grammar, grow
from gp.trees.expression import Node, arity, depths, end_of_subtree
from gp.trees.genome import DEPTH_MASK, Genome
from solvers.core.compiled import as_int, kernel
from solvers.core.errors import InputError, require
from solvers.core.rng import Rng, below
from solvers.core.spans import spans


class TreeGrammar:
    """What one tree of a program may be made of, as a user's variation sees it."""

    def __init__(self, space: SearchSpace, tree: int, rng: Rng) -> None:
        self._space, self._sets, self._rng = space, tree * SETS_PER_TREE, rng
        self.functions, self.terminals = self._names(INNER), self._names(LEAVES)
        self.max_depth, self.max_size = space.grammar.max_depth, space.grammar.max_size

    @staticmethod
    def arity(node: Node) -> int:
        """Return the number of arguments that a node takes."""
        return arity(node)

    @staticmethod
    def subtree(nodes: Sequence[Node], root: int) -> slice:
        """Return the slice of `nodes` that holds the subtree beginning at `root`."""
        return slice(root, end_of_subtree(nodes, root))

    def random_tree(self, depth: int) -> list[Node]:
        """Make a tree of at most this depth, by Koza's grow method."""
        grammar, out = self._space.grammar, np.empty(self.max_size, np.int32)
        end = _random_tree(grammar, self._rng, self._sets, out, min(int(depth), self.max_depth))
        return list(self._space.alphabet.decode(out[:end]))

    def _names(self, which: int) -> list[str]:
        alphabet, grammar, at = self._space.alphabet, self._space.grammar, self._sets + which
        symbols = dict.fromkeys(grammar.symbols[grammar.starts[at] : grammar.starts[at + 1]])
        return [str(alphabet.symbols[code]) for code in symbols if code < alphabet.first_constant]


class UsersVariation:
    """Makes each child by `function(parent, donor, grammar, rng)`.

    Of a program with several trees, the function gets one, picked at random. A child that is too
    large or too deep gives way to its parent.
    """

    def __init__(
        self, name: str, function: Callable[..., Any], space: SearchSpace, tournament_size: int
    ) -> None:
        self._name, self._function = name, function
        self._space, self._tournament_size = space, tournament_size

    def __call__(self, old: Population, parents: Parents, batch: Batch, rng: Rng) -> Population:
        pairs = parents.pairs
        if not len(pairs):
            pairs = np.empty(2 * (len(old) - len(parents.elite)), np.int64)
            tournament_winners(parents.scores, self._tournament_size, rng, pairs)
        generator = np.random.default_rng(_next_seed(rng))
        grammars = [
            TreeGrammar(self._space, tree, rng) for tree in range(self._space.grammar.trees)
        ]
        children = [old.genome(index) for index in parents.elite.tolist()]
        for first, second in pairs.reshape(-1, 2).tolist():
            children.append(self._child(old.genome(first), old.genome(second), grammars, generator))
        return Population.of(children, batch, old.costs.shape[1])

    def _child(
        self, parent: Genome, donor: Genome, grammars: list[TreeGrammar], rng: np.random.Generator
    ) -> Genome:
        alphabet, which = self._space.alphabet, int(rng.integers(len(grammars)))
        trees, grammar = _trees(parent), grammars[which]
        given = list(alphabet.decode(trees[which])), list(alphabet.decode(_trees(donor)[which]))
        known = {*grammar.functions, *grammar.terminals, *given[0], *given[1]}
        nodes = self._checked(self._function(*given, grammar, rng), known)
        size = len(parent) - len(trees[which]) + len(nodes)
        if size > grammar.max_size or max(depths(nodes)) > grammar.max_depth:
            return parent
        trees[which] = alphabet.encode(nodes)
        return np.concatenate(trees)

    def _checked(self, answer: Any, known: set[Node]) -> list[Node]:
        """Return the user's answer as nodes, or refuse it unless it is one tree of known nodes."""
        try:
            require(isinstance(answer, list | tuple) and answer, "it is no list of nodes")
            nodes = [_node(node, known) for node in answer]
            require(depths(nodes).count(0) == 1, "it holds more than one tree")
        except InputError as error:
            raise InputError(f"{self._name} returned {reprlib.repr(answer)}: {error}") from None
        return nodes


def _node(node: object, known: set[Node]) -> Node:
    if isinstance(node, str):
        require(node in known, f"{str(node)!r} is not among the run's functions and terminals")
        return str(node)
    if isinstance(node, int | float | np.number) and math.isfinite(node):
        return float(node)
    raise InputError(f"{reprlib.repr(node)} is neither a name nor a finite number")


def _trees(genome: Genome) -> list[Genome]:
    return np.split(genome, np.flatnonzero(genome & DEPTH_MASK == 0)[1:])


@kernel
def _random_tree(grammar: Grammar, rng: Rng, sets: int, out: Genome, depth: int) -> int:
    zero = as_int(0)
    return grow(spans(grammar), rng, sets, spans(out), zero, len(out), zero, zero, depth)


@kernel
def _next_seed(rng: Rng) -> int:
    return below(rng, 2**53)
