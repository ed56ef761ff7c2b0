"""The names of jobs, and other labels."""

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterable

from solvers.files.grid import Column, text_of
from solvers.files.table import Table

_DIGITS = re.compile(r"([0-9]{1,18})")


def labels_of(column: Column) -> list[str]:
    """The cells as text."""
    return [unicodedata.normalize("NFC", text_of(cell)) for cell in column.cells]


def job_names(table: Table) -> list[str]:
    """Every row gets a name of its own."""
    if "name" not in table.columns:
        return [str(number) for number in range(1, len(table.columns["p"].cells) + 1)]
    labels = labels_of(table.columns["name"])
    names = [label or f"job {number}" for number, label in enumerate(labels, 1)]
    distinct = told_apart(names, " #")
    if distinct != names:
        table.notes.append("Names that repeat are numbered #1, #2, ... in the order given.")
    return distinct


def told_apart(names: list[str], joint: str) -> list[str]:
    """The names, with a number after each that repeats."""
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
    """Among rows with their keys: the first whose key an earlier row has, and that earlier row."""
    seen: dict[Hashable, int] = {}
    for row, key in keys:
        if (earlier := seen.setdefault(key, row)) != row:
            return row, earlier
    return None


def natural_order(label: str) -> tuple[str | int, ...]:
    """Sorts M2 before M10. Text and numbers alternate, starting with text."""
    parts = _DIGITS.split(label.casefold())
    return tuple(int(part) if at % 2 else part.strip() for at, part in enumerate(parts))
