"""Expressions as nested tuples, as flat lists in prefix order, and as text.

A leaf is a name or a float. A function's node tells its arity, so a flat list needs no brackets.
"""

import reprlib
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from gp.trees.functions import ATOM, FUNCTIONS
from gp.trees.plugins import is_plugin, written
from solvers.core.errors import InputError, require

MAX_SIZE = 10_000
# Shallow enough that code may recurse over any tree.
MAX_DEPTH = 200

ADF_NAMES = ("ADF0", "ADF1", "ADF2", "ADF3")
ARGUMENTS = ("a", "b")
CALLABLE = (*FUNCTIONS, *ADF_NAMES)
_ARITIES: dict[object, int] = dict.fromkeys(ADF_NAMES, 2)
_ARITIES |= {name: function.arity for name, function in FUNCTIONS.items()}

Node = str | float


class Call(tuple[Any, ...]):
    """An inner node of a tree: a function's name, followed by its arguments."""

    __slots__ = ()

    def __new__(cls, function: str, *arguments: "Expression") -> "Call":
        return super().__new__(cls, (function, *arguments))

    def __getnewargs__(self) -> tuple[Any, ...]:
        return tuple(self)

    @property
    def function(self) -> str:
        """The name of the function that is called."""
        return self[0]

    @property
    def arguments(self) -> tuple["Expression", ...]:
        """The subtrees that the function is called on."""
        return self[1:]


Expression = Call | str | float
Nodes = tuple[Node, ...]


def arity(node: Node) -> int:
    """Return the number of arguments that a node takes."""
    if is_plugin(node):  # a user's function is written @name/arity, and a terminal @name
        return int(str(node).partition("/")[2] or 0)
    return _ARITIES.get(node, 0)


def flatten(trees: Iterable[Expression]) -> Nodes:
    """List the trees' nodes in prefix order."""
    nodes: list[Node] = []
    waiting = list(trees)[::-1]
    while waiting:
        require(len(nodes) < MAX_SIZE, f"a program may have at most {MAX_SIZE:,} nodes")
        tree = waiting.pop()
        if isinstance(tree, Call):
            nodes.append(tree.function)
            waiting += tree.arguments[::-1]
        else:
            nodes.append(tree)
    return tuple(nodes)


def depths(nodes: Iterable[Node]) -> list[int]:
    """Return the depth of each node. A root has depth 0, and several trees may follow in turn."""
    found: list[int] = []
    waiting: list[int] = []
    for node in nodes:
        found.append(waiting.pop() if waiting else 0)
        waiting += [found[-1] + 1] * arity(node)
    require(not waiting, "a function lacks an argument")
    return found


def end_of_subtree(nodes: Sequence[Node], at: int) -> int:
    """Return the index just after the subtree that begins at `at`."""
    missing = 1
    while missing:
        missing += arity(nodes[at]) - 1
        at += 1
    return at


def require_names(nodes: Iterable[Node], names: Collection[str], place: str) -> None:
    """Refuse a node that is not among these names."""
    for node in dict.fromkeys(nodes):
        if node not in names:
            raise InputError(
                f"unknown name {reprlib.repr(node)} in {place}; choose {', '.join(names)}"
            )


def nest(nodes: Nodes) -> tuple[Expression, ...]:
    """Build the trees whose nodes these are, in prefix order."""
    stack: list[Expression] = []
    for node in reversed(nodes):
        arguments = [stack.pop() for _ in range(arity(node))]
        stack.append(Call(str(node), *arguments) if arguments else node)
    return tuple(reversed(stack))


def infix(tree: Expression, context: int = 0) -> str:
    """Write a tree as a formula, inside an operator whose precedence is `context`.

    Every bracket that matters to rounding is kept: a + (b + c) is not a + b + c.
    """
    if isinstance(tree, str):
        return tree
    if not isinstance(tree, Call):
        number = repr(tree).removesuffix(".0")
        return f"({number})" if tree < 0 else number
    precedence = FUNCTIONS[tree.function].precedence if tree.function in FUNCTIONS else ATOM
    if precedence == ATOM:
        return f"{written(tree.function)}({', '.join(map(infix, tree.arguments))})"
    left, right = tree.arguments
    text = f"{infix(left, precedence)} {tree.function} {infix(right, precedence + 1)}"
    return f"({text})" if precedence < context else text
