"""Random trees, crossover and mutation, as kernels.

Each function that makes nodes writes them into `out` at `at`, and returns where they end.
"""

import math
from typing import Any, NamedTuple

from gp.trees.constants import real_number, real_value
from gp.trees.genome import DEPTH_BITS, DEPTH_MASK, FIRST_LEAF, Genome
from solvers.core.arrays import Floats, Ints
from solvers.core.compiled import as_int, inlined, subkernel
from solvers.core.rng import Rng, below, uniform
from solvers.core.spans import copy

# `Grammar.symbols` holds two sets for each tree of a program.
INNER, LEAVES, SETS_PER_TREE = 0, 1, 2
_POINT_MUTATION_TRIES = 16
# The most places that a point mutation moves a constant along the ascending table.
_NUDGE = 12
# A real constant moves by this share of its size, as a standard deviation.
_REAL_NUDGE = 0.1


class Grammar(NamedTuple):
    """The symbols that random trees are drawn from, and the limits on a tree."""

    symbols: Ints  # the sets in turn; `first_constant` stands for any constant
    starts: Ints
    arities: Ints  # of the symbols before FIRST_LEAF
    trees: int  # of a program: one for each kind of decision, or a main tree and its ADFs
    first_constant: int
    constants: Floats  # the alphabet's table
    real_range: tuple[float, float]  # of new constants; if it is empty, they come from the table
    leaf_chance: float
    mutation_depth: int
    max_depth: int
    max_size: int
    insertion_share: float
    inner_share: float  # the chance of picking an inner node; if negative, any is as likely
    pending: Ints  # the depths of the nodes that a growing tree still lacks


@subkernel
def random_program(grammar: Grammar, rng: Rng, out: Genome, at: int, depth: int, full: bool) -> int:
    """Make a random program by Koza's full or grow method, one tree after another."""
    limit, zero = at + grammar.max_size, as_int(0)
    for tree in range(grammar.trees):
        room, sets = (limit - at) // (grammar.trees - tree), tree * SETS_PER_TREE
        at = grow(grammar, rng, sets, out, at, room, zero, depth if full else zero + 1, depth)
    return at


@inlined
def _draw(grammar: Grammar, rng: Rng, which: int) -> int:
    first = grammar.starts[which]
    symbol = grammar.symbols[first + below(rng, grammar.starts[which + 1] - first)]
    if symbol != grammar.first_constant:
        return symbol
    least, greatest = grammar.real_range
    if least < greatest:
        return _real_symbol(grammar, least + uniform(rng) * (greatest - least))
    return symbol + below(rng, len(grammar.constants))


@subkernel
def _real_symbol(grammar: Grammar, value: float) -> int:
    return grammar.first_constant + len(grammar.constants) + real_number(value)


@inlined
def _arity(grammar: Grammar, symbol: int) -> int:
    return grammar.arities[symbol] if symbol < FIRST_LEAF else 0


@subkernel
def grow(
    grammar: Grammar,
    rng: Rng,
    sets: int,
    out: Genome,
    at: int,
    room: int,
    root: int,
    shallowest: int,
    deepest: int,
) -> int:
    """Grow a random subtree of at most `room` nodes, whose root has the depth `root`.

    Its leaves lie between the depths `shallowest` and `deepest`, as far as the room allows.
    """
    pending, waiting, limit = grammar.pending, 1, at + room
    pending[0] = root
    while waiting:
        waiting -= 1
        depth, symbol = pending[waiting], FIRST_LEAF
        if depth < deepest and (depth < shallowest or uniform(rng) >= grammar.leaf_chance):
            symbol = _draw(grammar, rng, sets + INNER)
        if symbol < FIRST_LEAF and at + waiting + grammar.arities[symbol] < limit:
            for _ in range(grammar.arities[symbol]):
                pending[waiting] = depth + 1
                waiting += 1
        else:
            symbol = _draw(grammar, rng, sets + LEAVES)
        out[at] = symbol << DEPTH_BITS | depth
        at += 1
    return at


@inlined
def _subtree_end(genome: Genome, root: int, end: int) -> int:
    at, depth = root + 1, genome[root] & DEPTH_MASK
    while at < end and genome[at] & DEPTH_MASK > depth:
        at += 1
    return at


@inlined
def _move(genome: Genome, root: int, end: int, out: Genome, at: int, deeper: int) -> int:
    """Copy the nodes from `root` to `end`, and make each `deeper` by so many levels."""
    for node in range(root, end):
        out[at + node - root] = genome[node] + deeper
    return at + end - root


@inlined
def _tree_of(grammar: Grammar, genome: Genome, start: int, point: int) -> int:
    """Return which of a program's trees holds this node."""
    tree = 0
    if grammar.trees > 1:
        for at in range(start + 1, point + 1):
            tree += genome[at] & DEPTH_MASK == 0
    return tree


@inlined
def _pick_node(grammar: Grammar, rng: Rng, genome: Genome, start: int, end: int) -> int:
    if grammar.inner_share < 0:
        return start + below(rng, end - start)
    return _pick_as_koza(grammar.inner_share, rng, genome, start, end)


@subkernel
def _pick_as_koza(inner_share: float, rng: Rng, genome: Genome, start: int, end: int) -> int:
    """Pick an inner node with the chance `inner_share`, and otherwise a leaf.

    Half of all nodes are leaves, so an even choice would mostly swap one leaf for another.
    """
    inner = 0
    for at in range(start, end):
        inner += genome[at] >> DEPTH_BITS < FIRST_LEAF
    wants_inner = inner > 0 and uniform(rng) < inner_share
    left = below(rng, inner if wants_inner else end - start - inner)
    for at in range(start, end):
        if (genome[at] >> DEPTH_BITS < FIRST_LEAF) == wants_inner:
            if left == 0:
                return at
            left -= 1
    return start


@subkernel
def replace_subtree(
    grammar: Grammar,
    rng: Rng,
    genome: Genome,
    parent: Any,
    donor: Any,
    crossover: bool,
    out: Genome,
    at: int,
) -> int:
    """Make a child by subtree crossover, or by subtree mutation.

    Returns `at`, and so makes no child, if it would break a limit or only swap a leaf for its like.
    """
    start, end = parent.start, parent.start + parent.size
    point = _pick_node(grammar, rng, genome, start, start + parent.length)
    after, depth = _subtree_end(genome, point, end), genome[point] & DEPTH_MASK
    tree = _tree_of(grammar, genome, start, point)
    sets, room = tree * SETS_PER_TREE, grammar.max_size - parent.size + after - point
    deepest = min(depth + grammar.mutation_depth, grammar.max_depth)
    graft = tail = copy(genome, start, point, out, at)
    if crossover:
        first, last = donor.start, donor.start + donor.length
        if grammar.trees > 1:  # the new subtree comes from the donor's tree of the same kind
            for _ in range(tree):
                first = _subtree_end(genome, first, last)
            last = _subtree_end(genome, first, last)
        root = _pick_node(grammar, rng, genome, first, last)
        last = _subtree_end(genome, root, donor.start + donor.size)
        tail = _move(genome, root, last, out, graft, depth - (genome[root] & DEPTH_MASK))
    elif grammar.insertion_share > 0 and uniform(rng) < grammar.insertion_share:
        symbol = _draw(grammar, rng, sets + INNER)
        out[graft], tail = symbol << DEPTH_BITS | depth, graft + 1
        place, room = below(rng, grammar.arities[symbol]), room - (after - point) - 1
        deepest = min(deepest + 1, grammar.max_depth)
        for argument in range(grammar.arities[symbol]):
            if argument == place:
                tail = _move(genome, point, after, out, tail, as_int(1))
            else:
                tail = grow(grammar, rng, sets, out, tail, room, depth + 1, depth, deepest)
    else:
        tail = grow(grammar, rng, sets, out, graft, room, depth, depth, deepest)
    fits = tail - at + end - after <= grammar.max_size
    for node in range(graft, tail):
        fits &= out[node] & DEPTH_MASK <= grammar.max_depth
    same = tail - graft == 1 and out[graft] == genome[point]
    return copy(genome, after, end, out, tail) if fits and not same else at


@subkernel
def mutate_point(grammar: Grammar, rng: Rng, genome: Genome, start: int, length: int) -> None:
    """Give one node another symbol of the same arity, or nudge a constant, in place."""
    for _ in range(_POINT_MUTATION_TRIES):
        point = start + below(rng, length)
        old = genome[point] >> DEPTH_BITS
        sets = _tree_of(grammar, genome, start, point) * SETS_PER_TREE
        if old >= grammar.first_constant and uniform(rng) < 0.8:
            new = _nudged(grammar, rng, as_int(old))
        else:
            new = _draw(grammar, rng, sets + (INNER if old < FIRST_LEAF else LEAVES))
        if new != old and _arity(grammar, new) == _arity(grammar, old):
            genome[point] += (new - old) << DEPTH_BITS
            return


@inlined
def _nudged(grammar: Grammar, rng: Rng, symbol: int) -> int:
    """Return the symbol of a random constant near this one."""
    place, tabled = symbol - grammar.first_constant, len(grammar.constants)
    least, greatest = grammar.real_range
    if least < greatest:
        value = grammar.constants[place] if place < tabled else real_value(place - tabled)
        # Box and Muller's normal deviate. A share of the range lets a constant cross zero.
        noise = math.sqrt(-2 * math.log(1 - uniform(rng))) * math.cos(2 * math.pi * uniform(rng))
        size = abs(value) + _REAL_NUDGE * (greatest - least)
        return _real_symbol(grammar, value + _REAL_NUDGE * size * noise)
    distance = 1 + int(_NUDGE * uniform(rng) * uniform(rng))
    place += distance if uniform(rng) < 0.5 else -distance
    return grammar.first_constant + min(max(place, 0), tabled - 1)
