"""The `rule` that a user's simulation is given. It works in plain Python and under Numba.

Compiled code sees it as one address, and calls our interpreter through a pointer that lies there.
So the user's simulation is compiled once for all rules, and without our kernels.
"""

import math
import operator
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple, NoReturn

import numba
import numpy as np
from numba import types
from numba.extending import (
    NativeValue,
    make_attribute_wrapper,
    models,
    overload_method,
    register_model,
    unbox,
)

from gp.native.calls import call_through, stash, stashed
from gp.native.lanes import staggered
from gp.trees.genome import DEPTH_MASK, Alphabet, Genome
from gp.trees.terminals import Input
from gp.vm.candidates import choose, run, score_of, supply, uses
from gp.vm.compiler import Compiled, compile_tree
from gp.vm.interpreter import Interpreter, new_interpreter
from solvers.core.arrays import Floats, Ints
from solvers.core.compiled import as_int, c_function, kernel, subkernel
from solvers.core.spans import optimise_for_speed, span_type, spans

# A longer table is scored in pieces, which keeps the registers in the processor's cache.
_ROWS_AT_ONCE = 128
_ROWS_FOR_AN_EXPLORER = 2048  # which must see all the candidates together
# A rule's memory begins with these words. A tree for each kind of decision follows.
_FUNCTION, _KINDS, _LIMIT, _TRACE, _CONTESTED, _TREES = (8 * word for word in range(6))
_BYTES_PER_TREE = 512
_REFUSED = -1  # in place of a row


class _RuleType(types.Type):
    pass


RULE = _RuleType("Rule")


class _Tree(NamedTuple):
    """The compiled tree of one kind of decision."""

    vm: Interpreter
    inputs: Ints  # the interpreter's input for each column of the table
    program: Compiled


class Chooser:
    """Picks rows of tables by a program."""

    _numba_type_ = RULE  # how an object tells Numba its type

    def __init__(
        self,
        alphabet: Alphabet,
        decisions: Mapping[str, Sequence[str]],
        inputs: Mapping[str, Input],
    ) -> None:
        self._decisions = decisions
        self._memory = np.zeros((_TREES + _BYTES_PER_TREE * len(decisions)) // 8, np.int64)
        self._memory[[_FUNCTION // 8, _KINDS // 8]] = _entry_point().address, len(decisions)
        self._address = self._memory.ctypes.data
        self._trees, rows = [], _ROWS_FOR_AN_EXPLORER if alphabet.explorer else _ROWS_AT_ONCE
        for terminals in decisions.values():
            vm = new_interpreter(alphabet, staggered(rows), [*inputs.values()])
            columns = np.array([[*inputs].index(name) for name in terminals])
            self._trees.append(_Tree(vm, columns, Compiled(0, 0, 0, 0, 0)))
        self._limit = math.inf

    def load(self, genome: Genome) -> None:
        """Choose by this program from now on."""
        roots = np.flatnonzero(genome & DEPTH_MASK == 0).tolist()
        for kind, tree in enumerate(self._trees):
            _compile(tree, genome, roots[kind], self._address + _TREES + kind * _BYTES_PER_TREE)
        self.begin_pass(math.inf)

    def begin_pass(self, limit: float) -> None:
        """Forget the choices so far. `report` will say when the cost exceeds the limit."""
        self._limit = self._memory.view(float)[_LIMIT // 8] = limit
        self._memory[_TRACE // 8] = self._memory[_CONTESTED // 8] = 0

    @property
    def trace(self) -> tuple[int, int]:
        """A hash of the choices in this pass, and how many of them were among several rows."""
        return self._memory.item(_TRACE // 8), self._memory.item(_CONTESTED // 8)

    def choose(self, table: Any, k: int | str = 0) -> int:
        """Return the row with the least score, the first of equals. `k` is the kind of decision."""
        is_plain = type(table) is np.ndarray and table.ndim == 2 and table.dtype == np.float64
        if is_plain and type(k) is int:  # the usual case needs no checks in Python
            row = _choose_from(self._address, table, k)
            if row != _REFUSED:
                return row
        table, kind = checked_table(table, k, self._decisions)
        return _choose_from(self._address, table, kind)

    def rehearse(self) -> int:
        """Load the kernel that plain Python calls. A single row needs no scoring."""
        return self.choose(np.zeros((1, len(self._trees[0].inputs))))

    def report(self, cost: float) -> bool:
        """Take note of the cost so far. If this is true, the simulation may return it at once."""
        return cost > self._limit

    def __deepcopy__(self, _: object) -> "Chooser":
        return self  # a simulation may copy itself to look ahead, but the address is ours

    def __reduce__(self) -> NoReturn:
        raise TypeError("a rule cannot be pickled while it is in use")


def checked_table(
    table: Any, k: int | str, decisions: Mapping[str, Sequence[str]]
) -> tuple[Floats, int]:
    """Return a user's table as floats with its decision's number, or raise a clear ValueError."""
    names = [*decisions]
    if k in names:
        kind = names.index(k)
    elif isinstance(k, str):
        kind = -1
    else:
        kind = operator.index(k)
    if not 0 <= kind < len(names):
        known = ", ".join(f"{number} for {name}" for number, name in enumerate(names))
        raise ValueError(f"rule.choose got the decision {k!r}; it takes {known}")
    terminals = decisions[names[kind]]
    needed = f"a row for each candidate and a column for each of {', '.join(terminals)}"
    try:
        numbers = np.array(table, float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"rule.choose needs a table of numbers, with {needed}: {error}") from None
    if numbers.ndim and not len(numbers):
        raise ValueError("rule.choose got a table without rows: there is nothing to choose from")
    if numbers.ndim != 2 or numbers.shape[1] != len(terminals):
        raise ValueError(f"rule.choose got a table of shape {numbers.shape}, but needs {needed}")
    return numbers, kind


@kernel
def _compile(given: _Tree, genome: Genome, root: int, address: int) -> None:
    tree = spans(given)
    program = compile_tree(tree.vm, spans(genome), root, len(genome))
    for index in range(program.setup):
        run(tree.vm, index, as_int(1))
    stash(address, _Tree(tree.vm, tree.inputs, program))


def _tree_type() -> Any:
    example = _Tree(
        new_interpreter(Alphabet({}), 1), np.empty(0, np.int64), Compiled(0, 0, 0, 0, 0)
    )
    return span_type(numba.typeof(example))


_TREE = _tree_type()


@subkernel
def _choose(
    rule: int, table: int, rows: int, columns: int, row_step: int, column_step: int, kind: int
) -> int:
    """Score a table's rows, and return the best or _REFUSED.

    `rule` and `table` are addresses, and the steps are in bytes.
    """
    optimise_for_speed()
    if not 0 <= kind < stashed(rule + _KINDS, types.int64) or rows == 0:
        return _REFUSED
    vm, inputs, program = stashed(rule + _TREES + kind * _BYTES_PER_TREE, _TREE)
    if columns != len(inputs):
        return _REFUSED
    if rows == 1:
        return 0
    best, least = 0, math.inf
    for first in range(0, rows, vm.width):
        count = min(vm.width, rows - first)
        for column in range(columns):
            index = inputs[column]
            if uses(vm, index):
                cell = table + first * row_step + column * column_step
                for lane in range(count):
                    supply(vm, index, lane, stashed(cell + lane * row_step, types.float64))
        lane = choose(vm, program, count, program.setup)
        if score_of(vm, program, lane) < least:
            best, least = first + lane, score_of(vm, program, lane)
    trace = (stashed(rule + _TRACE, types.int64) + best + 1) * 0x2545F4914F6CDD1D
    stash(rule + _TRACE, trace ^ (trace >> 32))
    stash(rule + _CONTESTED, stashed(rule + _CONTESTED, types.int64) + 1)
    return best


@kernel
def _choose_from(rule: int, table: Any, kind: int) -> int:
    (rows, columns), (row_step, column_step) = table.shape, table.strides
    return _choose(rule, as_int(table.ctypes.data), rows, columns, row_step, column_step, kind)


def _enter(
    rule: int, table: int, rows: int, columns: int, row_step: int, column_step: int, kind: int
) -> int:
    try:
        return _choose(rule, table, rows, columns, row_step, column_step, kind)
    except Exception:  # in a plugin; the pass is then run again in Python, which names its line
        return _REFUSED


@cache
def _entry_point() -> Any:
    return c_function(_enter, types.int64(*[types.int64] * 7))


# What follows teaches Numba the methods of a Chooser.


@register_model(_RuleType)
class _RuleModel(models.StructModel):
    def __init__(self, manager: Any, rule_type: _RuleType) -> None:
        super().__init__(manager, rule_type, [("address", types.int64)])


make_attribute_wrapper(_RuleType, "address", "_address")


@unbox(_RuleType)
def _unbox(rule_type: _RuleType, given: Any, c: Any) -> NativeValue:
    number = c.pyapi.object_getattr_string(given, "_address")
    address = c.unbox(types.int64, number)
    c.pyapi.decref(number)
    rule = c.builder.insert_value(c.context.get_constant_null(rule_type), address.value, 0)
    return NativeValue(rule, is_error=address.is_error)


def _refusal(cause: str) -> Any:
    """Make a `choose` that fails with this cause, since Numba's own refusal fills a screen."""

    def refuse(rule: Any, table: Any, k: Any = 0) -> int:
        if rule._address:  # always; the line below gives Numba the type of the result
            raise TypeError(cause)
        return 0

    return refuse


@overload_method(_RuleType, "choose", strict=False)
def _compiled_choose(rule: Any, table: Any, k: Any = 0) -> Any:
    if not (isinstance(table, types.Array) and table.ndim == 2):
        return _refusal("under Numba, rule.choose needs its table as a 2-D NumPy array")
    if isinstance(k, types.UnicodeType | types.StringLiteral):
        return _refusal("under Numba, rule.choose takes a decision's number, not its name")
    if table.dtype != types.float64:
        return lambda rule, table, k=0: rule.choose(table.astype(np.float64), k)

    def choose_row(rule: Any, table: Any, k: Any = 0) -> int:
        (rows, columns), (row_step, column_step) = table.shape, table.strides
        data, kind = np.int64(table.ctypes.data), np.int64(k)
        row = call_through(rule._address, (data, rows, columns, row_step, column_step, kind))
        if row < 0:
            raise ValueError(
                "rule.choose needs a known kind of decision, and a table with at least one row "
                "and a column for each of its terminals"
            )
        return row

    return choose_row


@overload_method(_RuleType, "report", strict=False)
def _compiled_report(rule: Any, cost: Any) -> Any:
    return lambda rule, cost: cost > stashed(rule._address + _LIMIT, types.float64)
