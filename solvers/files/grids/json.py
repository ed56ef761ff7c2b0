"""Finds the job lists in JSON: records, parallel arrays or rows, at any depth."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from solvers.core.errors import InputError, require
from solvers.files.grid import Cell, Grid, Row, unquoted
from solvers.files.grids.json_routes import flat_operations
from solvers.files.headings.header import Wanted, candidates
from solvers.files.headings.meaning import read_heading
from solvers.files.headings.units import unit_named
from solvers.files.limits import (
    MAX_CELLS,
    MAX_FAMILIES,
    MAX_JOBS,
    MAX_JSON_DEPTH,
    check_cell_count,
    check_job_count,
)

_START = re.compile(
    r'\s*(?://[^\n]*\n\s*)*(?=\{\s*["\'}\w]|\[\s*(?:[\[{\]]|$)|\[[-\d"][^\n]*\]\s*$)'
)
_SPACE = re.compile(r"\s*")
_CONTAINERS = (dict, list)
_NOT_BESIDE = ("w", "r", "setup", "unmodelled")


def is_json(text: str) -> bool:
    """Return whether the text begins as JSON does."""
    return _START.match(text) is not None


def json_grids(source: str, text: str, wanted: Wanted) -> list[Grid]:
    """Make a grid of each list of jobs in the document."""
    check_job_count(source, text.count("{") - MAX_JOBS // 100)
    require(text.count(",") <= MAX_CELLS, f"{source}: more than the limit of {MAX_CELLS:,} values")
    documents = list(_documents(source, text))
    grids = list(_grids(source, documents[0], [], wanted)) if len(documents) == 1 else []
    return grids or list(_grids(source, documents, [], wanted))


def _documents(source: str, text: str) -> Iterator[Any]:
    """Yield each top-level value: a file has one, or one on each line."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members = dict(pairs)
        if len(members) < len(pairs):
            [(repeated, _)] = Counter(key for key, _ in pairs).most_common(1)
            raise InputError(f"{source}: the key {repeated!r} appears twice in one object")
        return members

    decoder = json.JSONDecoder(object_pairs_hook=without_repeats, parse_int=_whole_number)
    position = _after(_START, text, 0)
    while position < len(text):
        try:
            document, end = decoder.raw_decode(text, position)
        except json.JSONDecodeError as error:
            raise InputError(
                f"{source}, line {error.lineno}, column {error.colno}: invalid JSON ({error.msg})"
            ) from None
        except RecursionError:
            raise _too_deep(source) from None
        yield document
        position = _after(_SPACE, text, end)


def _whole_number(digits: str) -> int | float:
    return int(digits) if len(digits) < 100 else float(digits)


def _after(pattern: re.Pattern[str], text: str, position: int) -> int:
    match = pattern.match(text, position)
    return match.end() if match else position


def _too_deep(source: str) -> InputError:
    return InputError(f"{source}: nested deeper than the limit of {MAX_JSON_DEPTH} levels")


def _grids(source: str, value: Any, path: list[str], wanted: Wanted) -> Iterator[Grid]:
    """Yield the grid that this value is, or else the grids within it."""
    if len(path) > MAX_JSON_DEPTH:
        raise _too_deep(source)
    place = f"{source}, {'/'.join(path)}" if path else source
    check_job_count(place, len(value) - 1)  # a list may start with a header
    label = "-".join(step for step in path if step not in ("jobs", "instances", "data"))
    operations, warnings = flat_operations(_members(value), wanted)
    value = operations or _square(value) or _split_frame(value)
    if isinstance(value, dict) and (setups := _setups_beside_arrays(value, wanted)):
        yield from _grids(source, value[setups], [*path, setups], wanted)
        value = {key: member for key, member in value.items() if key != setups}
    if isinstance(value, list) and value and all(map(_is_flat_list, value)):
        yield Grid(place, [_cells(row) for row in value], "sheet", label, decimal_point=True)
    elif rows := _as_arrays(place, value, wanted) or _as_records(place, value, wanted):
        yield Grid(place, rows, "json", label, decimal_point=True, warnings=warnings)
    else:
        yield from _grids_within(source, value, path, wanted)


def _grids_within(source: str, value: Any, path: list[str], wanted: Wanted) -> Iterator[Grid]:
    warnings = _beside_the_jobs(value)
    for key, member in _members(value):
        if isinstance(member, _CONTAINERS):
            step = key
            if isinstance(value, list) and isinstance(member, dict):
                name = member.get("name")
                if isinstance(name, str):
                    step = name
            for grid in _grids(source, member, [*path, step], wanted):
                yield replace(grid, warnings=grid.warnings + warnings)


def _split_frame(value: Any) -> Any:
    """Return the rows of pandas's {"columns": […], "data": […]}, or else the value itself."""
    if isinstance(value, dict) and all(
        isinstance(value.get(key), list) for key in ("columns", "data")
    ):
        return [value["columns"], *value["data"]]
    return value


def _square(value: Any) -> list[list[Any]]:
    """Return the rows of {"A": {"A": 0, "B": 5}, "B": {"A": 7}}, a square with names as keys."""
    if not isinstance(value, dict) or not all(isinstance(row, dict) for row in value.values()):
        return []
    inner = list(dict.fromkeys(key for row in value.values() for key in row))
    if not inner or not value.keys() >= set(inner) or len(value) > MAX_FAMILIES + 1:
        return []
    return [["", *inner], *([key, *map(row.get, inner)] for key, row in value.items())]


def _setups_beside_arrays(value: dict[str, Any], wanted: Wanted) -> str | None:
    """Return the key of a table of set-ups that would pass for one more array."""
    containers = {key: member for key, member in value.items() if isinstance(member, _CONTAINERS)}
    if not _has_times(list(containers), wanted):
        return None
    named = (key for key in containers if read_heading(key).role == "setup")
    return next(
        (key for key in named if not _is_flat(member for _, member in _members(value[key]))), None
    )


def _beside_the_jobs(value: Any) -> tuple[str, ...]:
    """Return a warning for each member that stands outside the jobs but may matter to them."""
    members = value if isinstance(value, dict) else {}
    units = {key: unit_named(text) for key, text in members.items() if isinstance(text, str)}
    units_differ = len(set(units.values()) - {None}) > 1
    warnings = []
    for key, member in members.items():
        role = read_heading(key).role
        belongs_to_jobs = role in _NOT_BESIDE and not _is_table_of_setups(key, member)
        counts_machines = role == "machine" and isinstance(member, int) and member > 1
        if belongs_to_jobs or counts_machines or (units_differ and units.get(key)):
            warnings.append(f"ignored {key!r}, which stands outside the jobs")
    return tuple(warnings)


def _is_table_of_setups(key: str, member: Any) -> bool:
    """Return whether a member holds set-ups, and so makes a grid of its own, like a sheet."""
    is_nested = isinstance(member, _CONTAINERS) and not _is_flat(
        value for _, value in _members(member)
    )
    return is_nested and read_heading(key).role == "setup"


def _members(value: Any) -> list[tuple[str, Any]]:
    if isinstance(value, list):
        return [(str(number), member) for number, member in enumerate(value, 1)]
    return list(value.items()) if isinstance(value, dict) else []


def _is_flat(values: Any) -> bool:
    return not any(isinstance(value, _CONTAINERS) for value in values)


def _is_flat_list(value: Any) -> bool:
    return isinstance(value, list) and _is_flat(value)


def _has_times(keys: list[str], wanted: Wanted) -> bool:
    return bool({"p", "d"} & candidates(keys, wanted).keys())


def _as_arrays(place: str, value: Any, wanted: Wanted) -> list[Row]:
    """Return the rows of a value that has an array for each column, or else none.

    The forms are {"p": [3, 1], "d": [4, 2]} and {"p": {"A": 3, "B": 1}, "d": {"A": 4, "B": 2}}.
    """
    if not isinstance(value, dict):
        return []
    lists = {key: array for key, array in value.items() if isinstance(array, _CONTAINERS) and array}
    found = candidates(list(lists), wanted)
    used = [key for i, key in enumerate(lists) if any(i in found.get(role, []) for role in "pdw")]
    if not used or not _has_times(used, wanted) or _are_records(list(value.values()), wanted):
        return []
    first = lists[used[0]]
    check_job_count(place, len(first))
    for key in used:
        require(
            type(lists[key]) is type(first) and len(lists[key]) == len(first),
            f"{place}: {used[0]!r} has {len(first)} values, but {key!r} has {len(lists[key])}",
        )
    columns = {
        k: array
        for k, array in lists.items()
        if type(array) is type(first) and len(array) == len(first)
    }
    if isinstance(first, dict):
        columns = {key: list(map(dict(array).get, first)) for key, array in columns.items()}
        columns = {"": list(first)} | columns
    return [list(columns), *zip(*map(_cells, columns.values()), strict=True)]


def _are_records(members: list[Any], wanted: Wanted) -> bool:
    """Return whether these members are jobs: objects with a time that is a single value."""
    first = members[0] if members else None
    if not isinstance(first, dict):
        return False
    single = [key for key, value in first.items() if not isinstance(value, _CONTAINERS)]
    found = candidates(single, wanted)
    return {"p", "d"} <= found.keys() or (len(single) == len(first) and _has_times(single, wanted))


def _as_records(place: str, value: Any, wanted: Wanted) -> list[Row]:
    """Return the rows of a value that has an object for each job, or else none.

    The forms are [{"p": 3, "d": 4}, ...] and {"A": {"p": 3, "d": 4}, ...}.
    """
    records = list(value.values()) if isinstance(value, dict) else value
    objects = [record for record in records if isinstance(record, dict)]
    if not objects or (isinstance(value, dict) and len(objects) < len(records)):
        return []
    plain_list = isinstance(value, list) and _is_flat(objects[0].values())
    if not (plain_list or _are_records(objects, wanted)):
        return []
    for number, record in enumerate(records, 1):
        require(isinstance(record, dict), f"{place}, record {number}: a job must be an object")
    keys = list(dict.fromkeys(key for record in records for key in record))
    check_cell_count(place, len(keys) * len(records))
    rows = [_cells([record.get(key) for key in keys]) for record in records]
    if isinstance(value, dict):
        return [["", *keys], *([name, *row] for name, row in zip(value, rows, strict=True))]
    return [keys, *rows]


def _cells(values: Any) -> list[Cell]:
    return [value if type(value) in (int, float) else _as_text(value) for value in values]


def _as_text(value: Any) -> str:
    if _is_flat_list(value):  # such as a choice of machines
        return "|".join(map(_as_text, value))
    if isinstance(value, _CONTAINERS):
        return "[...]" if isinstance(value, list) else "{...}"
    return "" if value is None else unquoted(str(value).strip())
