"""Arrays as the generation loop sees them: an address and a length, and nothing else.

The loop hands dozens of arrays from function to function. As Numba's own arrays, with their
reference counts, strides and negative indices, they would double the time that it takes to compile.
A span supports `span[i]`, `span[i] = x` and `len`. NUMBA_BOUNDSCHECK=1 checks every index.
"""

import operator
from typing import Any

import numba
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable


class _Span(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Span({dtype})")


@register_model(_Span)
class _SpanModel(models.StructModel):
    def __init__(self, manager: Any, span: _Span) -> None:
        members = [("data", types.CPointer(span.dtype)), ("length", types.intp)]
        super().__init__(manager, span, members)


def span_type(kind: Any) -> Any:
    """Return the Numba type of what `spans` makes of a value of this type."""
    if isinstance(kind, types.Array):
        return _Span(kind.dtype)
    if isinstance(kind, types.BaseNamedTuple):
        return types.BaseTuple.from_types(list(map(span_type, kind)), kind.instance_class)
    return kind


def _convert(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, types.Array):
        array = context.make_array(kind)(context, builder, value)
        return cgutils.make_anonymous_struct(builder, [array.data, array.nitems])
    if isinstance(kind, types.BaseNamedTuple):
        fields = zip(kind, cgutils.unpack_tuple(builder, value), strict=True)
        converted = [_convert(context, builder, *field) for field in fields]
        return context.make_tuple(builder, span_type(kind), converted)
    return value


@intrinsic
def spans(_: Any, value: Any) -> Any:
    """Turn a contiguous array into a span, or all the arrays of a named tuple into spans.

    The arrays must stay in use for as long as their spans do.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _convert(context, builder, value, arguments[0])

    return span_type(value)(value), generate


def address(context: Any, builder: Any, span: Any, index: Any, items: int = 1) -> Any:
    """Generate the code for the address of `items` items of a span, from `index` on."""
    # Loops over spans are short, and already in lanes where that pays. Unrolling them again would
    # only add code to compile and branches to mispredict.
    if not hasattr(builder.function, "is_hot"):
        builder.function.attributes.add("optsize")
    if numba.config.BOUNDSCHECK:
        for edge in index, builder.add(index, index.type(items - 1)):
            cgutils.do_boundscheck(context, builder, edge, builder.extract_value(span, 1))
    return builder.gep(builder.extract_value(span, 0), [index])


@intrinsic
def optimise_for_speed(_: Any) -> Any:
    """Have the calling function optimised for speed, at the cost of more code and compile time."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.function.is_hot = True
        builder.function.attributes.discard("optsize")

    return types.void(), generate


@intrinsic
def keep_loops_short(_: Any) -> Any:
    """Have the calling function optimised for size, so that its loops are not unrolled.

    This is for a caller that reads no span itself, but has such loops merged into it.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.function.attributes.add("optsize")

    return types.void(), generate


@type_callable(operator.getitem)
def _type_get(_: Any) -> Any:
    return lambda span, index: span.dtype if isinstance(span, _Span) else None


@type_callable(operator.setitem)
def _type_set(_: Any) -> Any:
    return lambda span, index, value: types.none if isinstance(span, _Span) else None


@type_callable(len)
def _type_length(_: Any) -> Any:
    return lambda span: types.intp if isinstance(span, _Span) else None


@lower_builtin(operator.getitem, _Span, types.Integer)
def _get(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    index = context.cast(builder, arguments[1], signature.args[1], types.intp)
    place = address(context, builder, arguments[0], index)
    return context.unpack_value(builder, signature.return_type, place)


@lower_builtin(operator.setitem, _Span, types.Integer, types.Any)
def _set(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    dtype = signature.args[0].dtype
    index = context.cast(builder, arguments[1], signature.args[1], types.intp)
    value = context.cast(builder, arguments[2], signature.args[2], dtype)
    context.pack_value(builder, dtype, value, address(context, builder, arguments[0], index))


@lower_builtin(len, _Span)
def _length(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.extract_value(arguments[0], 1)


@intrinsic
def copy(_: Any, source: Any, begin: Any, end: Any, target: Any, at: Any) -> Any:
    """Write source[begin:end] to a span of the same type, and return the position after it."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        source_span, first, last, target_span, place = arguments
        count = builder.sub(last, first)
        origin = builder.gep(builder.extract_value(source_span, 0), [first])
        destination = builder.gep(builder.extract_value(target_span, 0), [place])
        cgutils.raw_memmove(builder, destination, origin, count, source.dtype.bitwidth // 8)
        return builder.add(place, count)

    return types.intp(source, types.intp, types.intp, source, types.intp), generate


@intrinsic
def span_at(_: Any, place: Any, dtype: Any) -> Any:
    """Return a span of the numbers of this Numba type at an address. Its end is not checked."""
    kind = _Span(dtype.instance_type)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = builder.inttoptr(arguments[0], context.get_data_type(kind.dtype).as_pointer())
        return cgutils.make_anonymous_struct(builder, [data, cgutils.intp_t(2**60)])

    return kind(types.int64, dtype), generate
