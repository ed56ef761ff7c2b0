"""What cells are called in tables, charts and MLflow."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from more_itertools import all_equal, map_reduce

from solvers.core.seeds import digest
from sweep.config.expand import CellConfig
from sweep.config.keys import TARGET, root_of

_LONGEST_VALUE = 40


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
    varied = {part: varied_keys(cell.swept for cell in members) for part, members in parts.items()}
    has_one_method = {
        part: all_equal(cell.method for cell in members) for part, members in parts.items()
    }
    names = []
    for cell in cells:
        name = cell.part if cell.part and has_one_method[cell.part] else _part_and_method(cell)
        keys = [key for key in cell.swept if key in varied[cell.part] and not shapes_instances(key)]
        names.append(" ".join([name, *spelled({key: cell.swept[key] for key in keys})]))
    return names


def varied_keys(swept: Iterable[Mapping[str, Any]]) -> set[str]:
    """Find the swept keys that differ between the cells that have them."""
    items = (item for each in swept for item in each.items())
    values = map_reduce(items, lambda item: item[0], lambda item: repr(item[1]))
    return {key for key, taken in values.items() if not all_equal(taken)}


def shapes_instances(key: str) -> bool:
    """Return whether the key decides which instances a cell meets."""
    return root_of(key) in ("problem", "seed")


def spelled(swept: Mapping[str, Any]) -> list[str]:
    """Write each swept key but the method as `key=value`, as briefly as keeps them apart."""
    leaves = [key.removesuffix(f".{TARGET}").rpartition(".")[2] for key in swept]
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
