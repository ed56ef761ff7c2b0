"""What a table of noted candidates says about the terminals, before any term is looked for."""

from collections.abc import Iterator, Sequence

import numpy as np

from gp.discovery.explorer import KIND, NUMBER, TERMINALS
from gp.discovery.terms import evaluated, factors_of
from gp.trees.expression import Expression

_LEAST_SHARE = 0.01


def named_columns(table: np.ndarray, columns: Sequence[str]) -> dict[str, np.ndarray]:
    """Return the table's columns of terminals, by name."""
    return dict(zip(columns, table[TERMINALS:], strict=True))


def columns_of(table: np.ndarray, columns: Sequence[str], kind: int) -> dict[str, np.ndarray]:
    """Return the terminals of the candidates in one kind of decision, by name."""
    return named_columns(table[:, table[KIND] == kind], columns)


def telling_terminals(
    table: np.ndarray, columns: Sequence[str], kind: int, names: Sequence[str]
) -> list[str]:
    """List the terminals that differ between a decision's candidates, each in its own way."""
    table = table[:, table[KIND] == kind]
    values, is_same_decision = named_columns(table, columns), np.diff(table[NUMBER]) == 0
    with np.errstate(invalid="ignore"):
        differences = {name: np.diff(values[name])[is_same_decision] for name in names}
    return list(_distinct(differences)) or [names[0]]


def all_factors(
    table: np.ndarray, columns: Sequence[str], kind: int, names: Sequence[str]
) -> list[Expression]:
    """List the factors of each terminal that varies at all.

    Even one that is the same for all candidates of a decision can scale another.
    """
    values = columns_of(table, columns, kind)
    varying = _distinct({name: values[name] - values[name][:1] for name in names})
    factors = [factor for name in varying for factor in factors_of(name, values[name])]
    return [factor for factor in factors if is_common(evaluated(factor, values))] or [names[0]]


def _distinct(differences: dict[str, np.ndarray]) -> Iterator[str]:
    seen = set()
    for name, values in differences.items():
        is_usable = np.isfinite(values).all() and is_common(values)
        if is_usable and values.tobytes() not in seen:
            seen.add(values.tobytes())
            yield name


def is_common(values: np.ndarray) -> bool:
    """Whether enough values are not 0. A few decisions could give a rarer term a huge weight."""
    return bool(np.count_nonzero(values) > _LEAST_SHARE * len(values))
