"""What cells are called in tables, charts and MLflow."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

from more_itertools import all_equal, map_reduce

from solvers.core.seeds import digest
from sweep.config.expand import CellConfig
from sweep.config.keys import TARGET, root_of

_LONGEST_VALUE = 40


class _SweptCell(Protocol):
    """A cell or its config, as far as its name depends on it."""

    @property
    def part(self) -> str: ...

    @property
    def swept(self) -> Mapping[str, Any]: ...


def show_value(value: object) -> str:
    """Write a config value as an override would spell it."""
    if isinstance(value, list):
        return f"[{','.join(map(show_value, value))}]"
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return str(value)


def cell_label(cell: CellConfig) -> str:
    """Label a cell with its part of the experiment, its method, and every swept key."""
    return " ".join([_part_and_method(cell), *spelled(cell.swept)])


def variant_names(cells: Sequence[CellConfig]) -> list[str]:
    """Name each cell's variant: its method with its settings, on whichever instances."""
    parts = map_reduce(cells, lambda cell: cell.part)
    varied = {part: varied_keys(members) for part, members in parts.items()}
    has_one_method = {
        part: all_equal(cell.method for cell in members) for part, members in parts.items()
    }
    names = []
    for cell in cells:
        name = cell.part if cell.part and has_one_method[cell.part] else _part_and_method(cell)
        keys = [key for key in cell.swept if key in varied[cell.part] and not shapes_instances(key)]
        names.append(" ".join([name, *spelled({key: cell.swept[key] for key in keys})]))
    return names


def varied_keys(cells: Sequence[_SweptCell]) -> set[str]:
    """Find the swept keys that tell these cells apart.

    A key does so if it has several values. That another method or problem lacks a key tells
    nothing. But cells of the same ones may differ in that alone, as in `gp={a:1},{b:2}`.
    """
    items = (item for cell in cells for item in cell.swept.items())
    values = map_reduce(items, lambda item: item[0], lambda item: repr(item[1]))
    varied = {key for key, taken in values.items() if not all_equal(taken)}
    alike = map_reduce(
        cells,
        lambda cell: (cell.part, cell.swept.get("method"), cell.swept.get("problem")),
        lambda cell: set(cell.swept),
    )
    for keys in alike.values():
        varied |= set.union(*keys) - set.intersection(*keys)
    return varied


def shapes_instances(key: str) -> bool:
    """Return whether the key decides which instances a cell meets."""
    return root_of(key) in ("problem", "seed")


def leaf_of(key: str) -> str:
    """Return the word by which names mention a key: "selection" for `gp.selection._target_`."""
    return key.removesuffix(f".{TARGET}").rpartition(".")[2]


def spelled(swept: Mapping[str, Any]) -> list[str]:
    """Write each swept key but the method as `key=value`, as briefly as keeps them apart."""
    leaves = list(map(leaf_of, swept))
    words = []
    for (key, value), leaf in zip(swept.items(), leaves, strict=True):
        text = show_value(value)
        if len(text) > _LONGEST_VALUE:
            text = f"{text[: _LONGEST_VALUE - 8]}…{digest(text)[:6]}"
        if key == "problem":
            words.append(text)
        elif key != "method":
            words.append(f"{leaf if leaves.count(leaf) == 1 else key}={text}")
    return words


def _part_and_method(cell: CellConfig) -> str:
    return cell.method if cell.part in ("", cell.method) else f"{cell.part}: {cell.method}"
