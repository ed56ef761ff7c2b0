"""Breeding factors as small trees. Screening is their fitness, so none needs a pass of its own."""

from collections.abc import Mapping, Sequence

import numpy as np

from gp.discovery.survey import is_common
from gp.discovery.terms import evaluated, factors_of, two_digits
from gp.trees.expression import Call, Expression, flatten, nest

MOST_NODES = 13  # of a factor
_TRIES_FOR_A_CHILD = 3
_FUNCTIONS = ("min", "max", "-", "+", "/", "less")


def bred_factors(
    parents: Sequence[Expression],
    terminals: Sequence[str],
    columns: Mapping[str, np.ndarray],
    count: int,
    rng: np.random.Generator,
) -> list[Expression]:
    """Breed up to `count` usable factors from the parents.

    `columns` holds the terminals of some candidates. A child must be finite on them, and vary.
    """
    children: dict[Expression, None] = {}
    for _ in range(_TRIES_FOR_A_CHILD * count):
        with np.errstate(all="ignore"):
            child = _child(parents, terminals, columns, rng)
            if child and len(flatten([child])) <= MOST_NODES:
                values = evaluated(child, columns)
                if np.isfinite(values).all() and is_common(values - np.median(values)):
                    children[child] = None
        if len(children) == count:
            break
    return list(children)


def _child(
    parents: Sequence[Expression],
    terminals: Sequence[str],
    columns: Mapping[str, np.ndarray],
    rng: np.random.Generator,
) -> Expression | None:
    """Mutate a parent, or join two subtrees by a function. None means that it overflows."""

    def one_of(choices: Sequence[Expression]) -> Expression:
        return choices[int(rng.integers(len(choices)))]

    def subtree() -> Expression:
        return one_of(_subtrees(one_of(parents)) if rng.random() < 0.6 else terminals)

    parent = one_of(parents)
    if isinstance(parent, Call) and rng.random() < 0.3:
        return _mutated(parent, one_of(terminals), rng)
    first, second, function = subtree(), subtree(), str(one_of(_FUNCTIONS))
    tree: Expression
    if first == second:
        # A threshold or a hinge, anywhere in the range of its values.
        second = two_digits(one_of(evaluated(first, columns)))
        tree = Call(str(one_of(("less", "min", "max"))), first, second)
    elif function == "/":
        shift = two_digits(np.median(np.abs(evaluated(second, columns))) * rng.uniform(0.1, 1))
        divisor = second if evaluated(second, columns).min() >= 0 else Call("max", second, 0.0)
        tree = Call("/", first, Call("+", divisor, shift)) if shift > 0 else first
    else:
        tree = Call(function, first, second)
    values = evaluated(tree, columns)
    if not np.isfinite(values).all():
        return None
    forms = factors_of(tree, values)
    return forms[0] if function == "less" or rng.random() < 0.5 else one_of(forms)


def _mutated(parent: Call, terminal: Expression, rng: np.random.Generator) -> Expression:
    """Change one leaf: scale a constant, or replace a terminal."""
    nodes = list(flatten([parent]))
    leaves = [k for k, node in enumerate(nodes) if node not in (*_FUNCTIONS, "*", 0.0, 1.0)]
    if leaves:
        at = leaves[rng.integers(len(leaves))]
        leaf = nodes[at]
        if isinstance(leaf, float):
            nodes[at] = two_digits(leaf * np.exp(rng.normal(0, 0.7)))
        else:
            nodes[at] = str(terminal)
    return nest(tuple(nodes))[0]


def _subtrees(tree: Expression) -> list[Expression]:
    """List the subtrees that are more than a constant."""
    if not isinstance(tree, Call):
        return [tree] if isinstance(tree, str) else []
    inner = [part for argument in tree.arguments for part in _subtrees(argument)]
    return [tree, *inner] if inner else []
