"""Calls out of a kernel, to code that it is given as a number.

A function that is passed as an argument would keep the kernel out of Numba's cache, and one that
is compiled into it could go stale. A number does neither.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


@intrinsic
def call_python(_: Any, identity: Any, first: Any, second: Any) -> Any:
    """Call the Python function with this `id` on two integers, and return its float.

    Whoever calls the kernel must keep the function alive, and gets any exception that it raises.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        python = context.get_python_api(builder)
        lock = python.gil_ensure()
        numbers = [python.long_from_ssize_t(number) for number in arguments[1:]]
        result = python.call_function_objargs(builder.inttoptr(arguments[0], python.pyobj), numbers)
        for number in numbers:
            python.decref(number)
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, result)):
            python.gil_release(lock)
            context.call_conv.return_exc(builder)
        value = python.float_as_double(result)
        python.decref(result)
        python.gil_release(lock)
        return value

    return types.float64(types.intp, types.intp, types.intp), generate


@intrinsic
def call_compiled(_: Any, address: Any, floats: Any) -> Any:
    """Call the C function `int64 function(double *)` at this address, on a span."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = builder.extract_value(arguments[1], 0)
        kind = ir.FunctionType(ir.IntType(64), [data.type])
        return builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), [data])

    return types.int64(types.intp, floats), generate


@intrinsic
def address_of(_: Any, span: Any) -> Any:
    """Return the address of the first element of a span."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ptrtoint(builder.extract_value(arguments[0], 0), cgutils.intp_t)

    return types.intp(span), generate


@intrinsic
def call_through(_: Any, address: Any, numbers: Any) -> Any:
    """Call the C function to which `address` points, passing it `address` and the integers."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = [arguments[0], *cgutils.unpack_tuple(builder, arguments[1])]
        kind = ir.FunctionType(ir.IntType(64), [value.type for value in values]).as_pointer()
        return builder.call(builder.load(builder.inttoptr(values[0], kind.as_pointer())), values)

    return types.int64(types.int64, numbers), generate


@intrinsic
def stash(_: Any, address: Any, value: Any) -> Any:
    """Write a number, or a tuple of numbers and spans, to memory that Python keeps alive."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        place = builder.inttoptr(arguments[0], arguments[1].type.as_pointer())
        builder.store(arguments[1], place, align=8)

    return types.void(types.int64, value), generate


@intrinsic
def stashed(_: Any, address: Any, kind: Any) -> Any:
    """Read what `stash` wrote at this address, as a value of the Numba type `kind`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = context.get_value_type(signature.return_type).as_pointer()
        return builder.load(builder.inttoptr(arguments[0], pointer), align=1)

    return kind.instance_type(types.int64, kind), generate
