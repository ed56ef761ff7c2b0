"""The functions that are called for one job at a time: the slower built-in ones, and users' own."""

import ctypes
import warnings
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numba
import numpy as np
from numba.extending import overload
from numba.np.unsafe.ndarray import to_fixed_tuple

from gp.native.calls import address_of, call_compiled, call_python
from gp.trees.functions import FUNCTIONS
from gp.trees.genome import EXPLORER, FIRST_ADF, FIRST_PLUGIN, Alphabet
from gp.trees.plugins import Definition
from solvers.core.arrays import Floats, Records, record
from solvers.core.compiled import inlined, subkernel

# `compiled` is an address, or 0. `plain` is the id of a Python function.
CALLEE = record(arity=np.int64, compiled=np.int64, plain=np.int64, sees_queue=np.int64)
_EXP, _LOG, _SQRT, _IF_LESS = map([*FUNCTIONS].index, ("exp", "log", "sqrt", "if_less"))
_exp, _log, _sqrt, _if_less = (
    subkernel(FUNCTIONS[name].plain, inline="always") for name in ("exp", "log", "sqrt", "if_less")
)


class Callee(NamedTuple):
    """A function for one job at a time: in plain Python, and compiled if that is possible."""

    plain: Callable[[int, int], float]  # given the address and the number of the arguments
    compiled: Any  # None if Numba cannot compile it
    obstacle: str = ""


@cache
def callee_of(definition: Definition) -> Callee:
    """Prepare a plugin for calls from kernels, and compile it if Numba can.

    Kernels hold only addresses and ids, so this function's cache keeps alive what they refer to.
    """
    plain, compiled = (_for_the_queue if definition.sees_queue else _for_one_job)(definition)
    if not definition.compiles:
        return Callee(plain, None)
    try:
        with warnings.catch_warnings(action="ignore"):
            signature = numba.int64(numba.types.CPointer(numba.float64))
            return Callee(plain, numba.cfunc(signature)(compiled))
    except Exception as error:  # Numba raises many kinds
        lines = [line for line in str(error).splitlines() if line and "nopython mode" not in line]
        return Callee(plain, None, (lines or [type(error).__name__])[0].strip())


def _for_one_job(definition: Definition) -> tuple[Callable[[int, int], float], Any]:
    """Wrap a plugin that takes one job's numbers: once for Python, and once for Numba."""
    count, function = len(definition.parameters), numba.njit(definition.function)

    def plain(address: int, count: int) -> float:
        return definition(*(ctypes.c_double * count).from_address(address)[:])

    def compiled(arguments: Any) -> int:
        try:
            arguments[0] = 1.0 * function(*to_fixed_tuple(numba.carray(arguments, count), count))
        except Exception:
            return 0
        return 1

    return plain, compiled


def _for_the_queue(definition: Definition) -> tuple[Callable[[int, int], float], Any]:
    """Wrap a plugin that takes the whole queue: once for Python, and once for Numba.

    The kernel passes the number of candidates, and then a row for each parameter.
    """
    arity, function = len(definition.parameters), numba.njit(definition.function)

    def plain(address: int, _: int) -> float:
        count = int(ctypes.c_double.from_address(address).value)
        rows = np.ctypeslib.as_array((ctypes.c_double * count * arity).from_address(address + 8))
        rows[0] = definition.of_queue(rows.copy())
        return 0.0

    # Numba spreads only a tuple over parameters, and must know its length when it compiles.
    places = tuple(range(arity))

    def compiled(arguments: Any) -> int:
        count = int(arguments[0])
        rows = numba.carray(arguments, 1 + arity * count)[1:].reshape((arity, count))
        try:
            result = np.asarray(function(*_rows_of(rows.copy(), places)))
            if result.ndim and result.size != count:
                return 0
            rows[0] = result
        except Exception:
            return 0
        return 1

    return plain, compiled


def _rows_of(table: Floats, places: tuple[int, ...]) -> tuple[Floats, ...]:
    return tuple(table[place] for place in places)


@overload(_rows_of, strict=False)
def _compiled_rows_of(table: Any, places: Any) -> Any:
    if len(places) == 1:
        return lambda table, places: (table[places[0]],)
    return lambda table, places: (table[places[0]],) + _rows_of(table, places[1:])  # noqa: RUF005


def callee_table(alphabet: Alphabet, operations: set[int]) -> Records:
    """Make the table through which kernels call functions, with a row for each symbol.

    `operations` are the symbols that the terminals' definitions use.
    """
    table = np.zeros(FIRST_ADF, CALLEE)
    table["arity"][:FIRST_PLUGIN] = [function.arity for function in FUNCTIONS.values()]
    table["compiled"][EXPLORER] = alphabet.explorer
    for definition in alphabet.plugins.definitions.values():
        symbol = FIRST_PLUGIN + definition.slot
        if symbol in operations or alphabet.symbols[symbol] == definition.node:
            plain, compiled, _ = callee_of(definition)
            table[symbol] = (
                len(definition.parameters),
                compiled.address if compiled else 0,
                id(plain),
                definition.sees_queue,
            )
    return table


@inlined
def call(operation: int, callee: Any, arguments: Floats) -> float:
    """Apply a slower built-in function, or a user's own, to one job's arguments."""
    if operation == _EXP:
        return _exp(arguments[0])
    if operation == _LOG:
        return _log(arguments[0])
    if operation == _SQRT:
        return _sqrt(arguments[0])
    if operation == _IF_LESS:
        return _if_less(arguments[0], arguments[1], arguments[2], arguments[3])
    if callee.compiled and call_compiled(callee.compiled, arguments):
        return arguments[0]
    # What failed when compiled is called again, for Python to say on which line.
    return call_python(callee.plain, address_of(arguments), callee.arity)
