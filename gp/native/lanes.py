"""A Numba type for eight floats that are computed together, in the processor's vector registers.

A rule scores a few dozen jobs at a time. On loops that short, the overlap checks and scalar tails
of automatic vectorisation cost more than the arithmetic. Every operation here is plain IEEE
arithmetic on each lane, so results are those of Python's floats on every processor.

Lanes support + - * /, and a number may stand for lanes that all hold it.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from solvers.core.arrays import Floats
from solvers.core.spans import address

LANES = 8
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


class _LanesType(types.Type):
    pass


_lanes = _LanesType("Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def padded(count: int) -> int:
    """Round a count up to whole vectors."""
    return -(-count // LANES) * LANES


def staggered(count: int) -> int:
    """Round a count up to an odd number of vectors, so that rows do not share cache sets."""
    return padded(count) | LANES


def aligned(count: int) -> Floats:
    """Make an array of zeros that begins on a cache line, so that no load straddles two."""
    buffer = np.zeros(count + LANES)
    skip = -(buffer.ctypes.data // 8) % LANES
    return buffer[skip : skip + count]


def shuffle(builder: Any, first: Any, second: Any, order: list[int]) -> Any:
    """Emit code that picks lanes from two vectors, which are numbered as if they were one."""
    return builder.shuffle_vector(first, second, ir.VectorType(ir.IntType(32), len(order))(order))


def repeat(builder: Any, number: Any, lanes: int = LANES) -> Any:
    """Emit code for a vector with the same number in every lane."""
    empty = ir.VectorType(number.type, lanes)(None)
    return shuffle(
        builder, builder.insert_element(empty, number, ir.IntType(32)(0)), empty, [0] * lanes
    )


def _on_vectors(build: Callable[..., Any]) -> Callable[..., Any]:
    """Make a code generator that calls `build` with every argument turned into a vector."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vectors = []
        for value, kind in zip(arguments, signature.args, strict=True):
            if kind != _lanes:
                value = repeat(builder, context.cast(builder, value, kind, types.float64))
            vectors.append(value)
        return build(builder, *vectors)

    return generate


def _define_operator(operation: Any, instruction: str) -> None:
    type_callable(operation)(lambda _: lambda a, b: _lanes if _lanes in (a, b) else None)
    generate = _on_vectors(lambda builder, a, b: getattr(builder, instruction)(a, b))
    for pair in (_lanes, _lanes), (_lanes, types.Number), (types.Number, _lanes):
        lower_builtin(operation, *pair)(generate)


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
_define_operator(operator.truediv, "fdiv")


def _vector_at(context: Any, builder: Any, floats: Any, index: Any) -> Any:
    return builder.bitcast(address(context, builder, floats, index, LANES), _VECTOR.as_pointer())


@intrinsic
def load(_: Any, floats: Any, index: Any) -> Any:
    """Read a vector from an array, at this index."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_vector_at(context, builder, *arguments), align=8)

    return _lanes(floats, types.intp), generate


@intrinsic
def store(_: Any, floats: Any, index: Any, value: Any) -> Any:
    """Write a vector into an array, at this index."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _vector_at(context, builder, *arguments[:2]), align=8)

    return types.void(floats, types.intp, _lanes), generate


@intrinsic
def store_half(_: Any, floats: Any, index: Any, value: Any) -> Any:
    """Write only the first four lanes. Where registers hold four, the rest are never computed."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        half = shuffle(builder, arguments[2], arguments[2], list(range(LANES // 2)))
        place = address(context, builder, arguments[0], arguments[1], LANES // 2)
        builder.store(half, builder.bitcast(place, half.type.as_pointer()), align=8)

    return types.void(floats, types.intp, _lanes), generate


@intrinsic
def spread(_: Any, number: Any) -> Any:
    """Make a vector with this number in every lane."""
    return _lanes(number), _on_vectors(lambda builder, vector: vector)


@intrinsic
def lane_numbers(_: Any) -> Any:
    """Make the vector 0, 1, 2 and so on."""
    return _lanes(), lambda *_: _VECTOR([float(lane) for lane in range(LANES)])


@intrinsic
def without_jump_tables(_: Any) -> Any:
    """Make LLVM compile the caller's chains of tests to conditional jumps.

    Many virtual machines do not predict indirect jumps, and an instruction of our interpreter would
    then take three times as long.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        # llvmlite's own `add` knows only the attributes that have no value.
        set.add(builder.function.attributes, '"no-jump-tables"="true"')

    return types.void(), generate


def _choose(comparison: str) -> Callable[..., Any]:
    return lambda builder, a, b, yes, no: builder.select(
        builder.fcmp_ordered(comparison, a, b), yes, no
    )


@intrinsic
def if_less(_: Any, a: Any, b: Any, yes: Any, no: Any) -> Any:
    """In each lane, pick `yes` if a is less than b, and otherwise `no`."""
    return _lanes(a, b, yes, no), _on_vectors(_choose("<"))


@intrinsic
def if_equal(_: Any, a: Any, b: Any, yes: Any, no: Any) -> Any:
    """In each lane, pick `yes` if a equals b, and otherwise `no`."""
    return _lanes(a, b, yes, no), _on_vectors(_choose("=="))


def _across(combine: Callable[..., Any]) -> Callable[..., Any]:
    def build(builder: Any, vector: Any) -> Any:
        for distance in (4, 2, 1):
            partner = shuffle(builder, vector, vector, [lane ^ distance for lane in range(LANES)])
            vector = combine(builder, vector, partner)
        return builder.extract_element(vector, ir.IntType(32)(0))

    return _on_vectors(build)


@intrinsic
def lane_sum(_: Any, value: Any) -> Any:
    """Add up a vector's lanes."""
    return types.float64(value), _across(lambda builder, a, b: builder.fadd(a, b))


@intrinsic
def lane_min(_: Any, value: Any) -> Any:
    """Return the least of a vector's lanes, none of which may be NaN."""
    return types.float64(value), _across(lambda builder, a, b: _choose("<")(builder, a, b, a, b))


@intrinsic
def lesser(_: Any, a: Any, b: Any) -> Any:
    """In each lane, pick the lesser of a and b, neither of which may be NaN.

    `if_less` does the same, but becomes a slow, masked store where its result is written over `a`.
    """

    def build(builder: Any, a: Any, b: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR, _VECTOR])
        minimum = cgutils.get_or_insert_function(builder.module, kind, f"llvm.minnum.v{LANES}f64")
        return builder.call(minimum, [a, b], fastmath=("nnan",))

    return _lanes(a, b), _on_vectors(build)
