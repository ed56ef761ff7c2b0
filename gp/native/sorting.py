"""Stable sorts that give the order of `scores[first : first + count]`, none of which is NaN.

The positions that they write to `order` count from `first`.
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from gp.native.lanes import LANES, load, repeat, shuffle
from solvers.core.arrays import Floats, Ints
from solvers.core.compiled import as_int, inlined, subkernel
from solvers.core.spans import address, copy

Keys = NDArray[np.int32]

# With more scores, their positions would leave too few bits of a key for the scores themselves.
MOST_FOR_NETWORK = 1024
_BLOCK = 2 * LANES
_INT32 = ir.IntType(32)
_KEYS = ir.VectorType(_INT32, _BLOCK)


@subkernel
def merge_sort(scores: Floats, first: int, count: int, order: Ints) -> None:
    """Sort any number of scores, bottom up. `order` must have room for 2 * `count` positions."""
    for i in range(count):
        order[i] = i
    width = as_int(1)
    while width < count:
        low = copy(order, 0, count, order, count) - count
        while low < 2 * count:
            middle, high = min(low + width, 2 * count), min(low + 2 * width, 2 * count)
            i, j = low, middle
            for k in range(low, high):
                right = i == middle or (
                    j < high and scores[first + order[j]] < scores[first + order[i]]
                )
                order[k - count] = order[j if right else i]
                i, j = i + 1 - right, j + right
            low = high
        width *= 2


@inlined
def network_sort(scores: Floats, first: int, count: int, keys: Keys, order: Ints) -> None:
    """Sort up to MOST_FOR_NETWORK scores with a sorting network, which needs no branches.

    It sorts short keys, made of a score's leading bits and its position. That leaves only
    near-ties, for an insertion sort. `scores` is read in whole blocks of sixteen.
    """
    position_bits = 127 if count <= 128 else MOST_FOR_NETWORK - 1
    # The differences from one score have more distinct leading bits than the scores have.
    pivot = scores[first + count // 2]
    pivot = pivot if abs(pivot) < math.inf else 0.0
    for at in range(0, count, _BLOCK):
        # Adding zero makes -0.0 and 0.0 the same bits.
        low = load(scores, first + at) - pivot + 0.0
        high = load(scores, first + at + LANES) - pivot + 0.0
        _store_sorted_keys(keys, at, low, high, count, position_bits)
    _merge_blocks(keys, count)
    order[0] = keys[0] & position_bits
    for at in range(1, count):
        position, hole = keys[at] & position_bits, at
        if (keys[at] ^ keys[at - 1]) & ~position_bits == 0:
            while hole and scores[first + position] < scores[first + order[hole - 1]]:
                order[hole] = order[hole - 1]
                hole -= 1
        order[hole] = position


@inlined
def _merge_blocks(keys: Keys, count: int) -> None:
    """Merge the sorted blocks by Batcher's bitonic merges.

    This form of them always moves the greater key up. Keys beyond the end would stay where they
    are, so their comparisons are left out.
    """
    run = _BLOCK
    while run < count:
        for at in range(run, count, _BLOCK):
            if at & run:
                _exchange(keys, at ^ (2 * run - _BLOCK), at, True)
        distance = run // 2
        while distance >= _BLOCK:
            for at in range(distance, count, _BLOCK):
                if at & distance:
                    _exchange(keys, at - distance, at, False)
            distance //= 2
        for at in range(0, count, _BLOCK):
            _finish_merge(keys, at)
        run *= 2


def _block_at(context: Any, builder: Any, keys: Any, at: Any) -> Any:
    return builder.bitcast(address(context, builder, keys, at, _BLOCK), _KEYS.as_pointer())


def _lesser_and_greater(builder: Any, a: Any, b: Any) -> tuple[Any, Any]:
    less, greater = builder.icmp_signed("<", a, b), builder.icmp_signed(">", a, b)
    return builder.select(less, a, b), builder.select(greater, a, b)


def _network(builder: Any, block: Any, stages: list[int]) -> Any:
    """Emit the stages of a sorting network. In each, lane i is compared with lane i ^ stage."""
    for stage in stages:
        partners = shuffle(builder, block, block, [lane ^ stage for lane in range(_BLOCK)])
        sources = [lane + _BLOCK * (lane ^ stage < lane) for lane in range(_BLOCK)]
        block = shuffle(builder, *_lesser_and_greater(builder, block, partners), sources)
    return block


@intrinsic
def _store_sorted_keys(
    _: Any, keys: Any, at: Any, low: Any, high: Any, count: Any, position_bits: Any
) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        first, end, mask = (
            repeat(builder, builder.trunc(arguments[i], _INT32), _BLOCK) for i in (1, 4, 5)
        )
        wide = ir.VectorType(ir.IntType(64), _BLOCK)
        scores = builder.bitcast(
            shuffle(builder, arguments[2], arguments[3], list(range(_BLOCK))), wide
        )
        bits = builder.trunc(builder.lshr(scores, wide(32)), _KEYS)
        # Floats order as their bits do, once those of negative ones are reversed.
        bits = builder.xor(bits, builder.lshr(builder.ashr(bits, _KEYS(31)), _KEYS(1)))
        positions = builder.add(first, _KEYS(list(range(_BLOCK))))
        block = builder.or_(builder.and_(bits, builder.not_(mask)), positions)
        block = builder.select(builder.icmp_signed("<", positions, end), block, _KEYS(2**31 - 1))
        block = _network(builder, block, [1, 3, 1, 7, 2, 1, 15, 4, 2, 1])
        builder.store(block, _block_at(context, builder, *arguments[:2]), align=4)

    return types.void(keys, types.intp, low, high, types.intp, types.intp), generate


@intrinsic(prefer_literal=True)
def _exchange(_: Any, keys: Any, low: Any, high: Any, mirrored: Any) -> Any:
    """Leave the lesser keys in one block and the greater in the other, read backwards if asked."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        lower, upper = (_block_at(context, builder, arguments[0], at) for at in arguments[1:3])
        lanes = sorted(range(_BLOCK), reverse=mirrored.literal_value)
        a, b = builder.load(lower, align=4), builder.load(upper, align=4)
        lesser, greater = _lesser_and_greater(builder, a, shuffle(builder, b, b, lanes))
        builder.store(lesser, lower, align=4)
        builder.store(shuffle(builder, greater, greater, lanes), upper, align=4)

    return types.void(keys, types.intp, types.intp, mirrored), generate


@intrinsic
def _finish_merge(_: Any, keys: Any, at: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        place = _block_at(context, builder, *arguments)
        builder.store(_network(builder, builder.load(place, align=4), [8, 4, 2, 1]), place, align=4)

    return types.void(keys, types.intp), generate
