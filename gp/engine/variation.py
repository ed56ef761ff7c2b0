"""Random trees, and the operators that make a child. All write straight into the next arena."""

from typing import Any, NamedTuple

from gp.trees.genome import DEPTH_BITS, DEPTH_MASK, FIRST_LEAF, Genome
from solvers.core.arrays import Ints
from solvers.core.compiled import inlined, subkernel, whole
from solvers.core.rng import Rng, below, uniform
from solvers.core.spans import copy

# The sets in `Grammar.symbols`. Add IN_BODY for those of an ADF's body.
INNER, LEAVES, IN_BODY = 0, 1, 2
_POINT_MUTATION_TRIES = 16
# The most places that a point mutation moves a constant along the ascending table.
_NUDGE = 12


class Grammar(NamedTuple):
    """What may be drawn, and how large a tree may get."""

    symbols: Ints  # the sets in turn; `first_constant` stands for any constant
    starts: Ints
    arities: Ints
    first_constant: int
    constants: int
    leaf_chance: float
    adfs: int
    mutation_depth: int
    max_depth: int
    max_size: int
    insertion_share: float
    pending: Ints  # the depths of the nodes that a growing tree still lacks


@subkernel
def random_program(grammar: Grammar, rng: Rng, out: Genome, at: int, depth: int, full: bool) -> int:
    """Each function here writes at `at`, and returns where its work ends."""
    limit, zero = at + grammar.max_size, whole(0)
    for branch in range(grammar.adfs + 1):
        room = (limit - at) // (grammar.adfs + 1 - branch)
        sets = IN_BODY if branch else zero
        at = _grow(grammar, rng, sets, out, at, room, zero, depth if full else zero + 1, depth)
    return at


@inlined
def _draw(grammar: Grammar, rng: Rng, which: int) -> int:
    first = grammar.starts[which]
    symbol = grammar.symbols[first + below(rng, grammar.starts[which + 1] - first)]
    return symbol + below(rng, grammar.constants) if symbol == grammar.first_constant else symbol


@subkernel
def _grow(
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
    """A subtree of at most `room` nodes, with leaves between two depths as far as that allows."""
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
    for node in range(root, end):
        out[at + node - root] = genome[node] + deeper
    return at + end - root


@inlined
def _branch_of(grammar: Grammar, genome: Genome, start: int, point: int) -> int:
    branch = 0
    if grammar.adfs:
        for at in range(start + 1, point + 1):
            branch += genome[at] & DEPTH_MASK == 0
    return branch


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
    """Crossover or subtree mutation. Returns `at` if the child breaks a limit, or if it has merely
    swapped a leaf for its like."""
    start, end = parent.start, parent.start + parent.size
    point = start + below(rng, parent.length)
    after, depth = _subtree_end(genome, point, end), genome[point] & DEPTH_MASK
    branch = _branch_of(grammar, genome, start, point)
    sets, room = whole(IN_BODY if branch else 0), grammar.max_size - parent.size + after - point
    deepest = min(depth + grammar.mutation_depth, grammar.max_depth)
    graft = tail = copy(genome, start, point, out, at)
    if crossover:
        first, last = donor.start, donor.start + donor.length
        if grammar.adfs:
            for _ in range(branch):
                first = _subtree_end(genome, first, last)
            last = _subtree_end(genome, first, last)
        root = first + below(rng, last - first)
        last = _subtree_end(genome, root, donor.start + donor.size)
        tail = _move(genome, root, last, out, graft, depth - (genome[root] & DEPTH_MASK))
    elif grammar.insertion_share > 0 and uniform(rng) < grammar.insertion_share:
        symbol = _draw(grammar, rng, sets + INNER)
        out[graft], tail = symbol << DEPTH_BITS | depth, graft + 1
        place, room = below(rng, grammar.arities[symbol]), room - (after - point) - 1
        deepest = min(deepest + 1, grammar.max_depth)
        for argument in range(grammar.arities[symbol]):
            if argument == place:
                tail = _move(genome, point, after, out, tail, whole(1))
            else:
                tail = _grow(grammar, rng, sets, out, tail, room, depth + 1, depth, deepest)
    else:
        tail = _grow(grammar, rng, sets, out, graft, room, depth, depth, deepest)
    fits = tail - at + end - after <= grammar.max_size
    for node in range(graft, tail):
        fits &= out[node] & DEPTH_MASK <= grammar.max_depth
    same = tail - graft == 1 and out[graft] == genome[point]
    return copy(genome, after, end, out, tail) if fits and not same else at


@subkernel
def mutate_point(grammar: Grammar, rng: Rng, genome: Genome, start: int, length: int) -> None:
    """In place, give one node another symbol of the same arity, or nudge a constant."""
    for _ in range(_POINT_MUTATION_TRIES):
        point = start + below(rng, length)
        old = genome[point] >> DEPTH_BITS
        sets = IN_BODY if _branch_of(grammar, genome, start, point) else 0
        if old >= grammar.first_constant and uniform(rng) < 0.8:
            distance = 1 + int(_NUDGE * uniform(rng) * uniform(rng))
            new = old + (distance if uniform(rng) < 0.5 else -distance)
            new = min(max(new, grammar.first_constant), len(grammar.arities) - 1)
        else:
            new = _draw(grammar, rng, sets + (INNER if old < FIRST_LEAF else LEAVES))
        if new != old and grammar.arities[new] == grammar.arities[old]:
            genome[point] += (new - old) << DEPTH_BITS
            return
