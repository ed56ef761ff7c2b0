"""The names of jobs, and other labels."""

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterable

from solvers.files.grid import Column, text_of
from solvers.files.table import Table

_DIGITS = re.compile(r"([0-9]{1,18})")


def labels_of(column: Column) -> list[str]:
    """Return a column's cells as text."""
    return [unicodedata.normalize("NFC", text_of(cell)) for cell in column.cells]


def job_names(table: Table) -> list[str]:
    """Return a distinct name for every row."""
    if "name" not in table.columns:
        return [str(number) for number in range(1, len(table.columns["p"].cells) + 1)]
    labels = labels_of(table.columns["name"])
    names = [label or f"job {number}" for number, label in enumerate(labels, 1)]
    distinct = told_apart(names, " #")
    if distinct != names:
        table.notes.append("Names that repeat are numbered #1, #2, ... in the order given.")
    return distinct


def told_apart(names: list[str], joint: str) -> list[str]:
    """Return the names, with a number after each that repeats."""
    counts = Counter(names)
    numbers: Counter[str] = Counter()
    distinct = []
    for name in names:
        unique = name
        while counts[name] > 1 and unique in counts:
            numbers[name] += 1
            unique = f"{name}{joint}{numbers[name]}"
        distinct.append(unique)
    return distinct


def first_repeat(keys: Iterable[tuple[int, Hashable]]) -> tuple[int, int] | None:
    """Return the first row whose key an earlier row has, and that earlier row; or None."""
    seen: dict[Hashable, int] = {}
    for row, key in keys:
        earlier = seen.setdefault(key, row)
        if earlier != row:
            return row, earlier
    return None


def natural_order(label: str) -> tuple[str | int, ...]:
    """Return a key that sorts M2 before M10. Its text and numbers alternate, text first."""
    parts = _DIGITS.split(label.casefold())
    return tuple(int(part) if at % 2 else part.strip() for at, part in enumerate(parts))
