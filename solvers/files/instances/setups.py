"""Turns pairs of set-ups into a full table for the families that the jobs have."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from solvers.core.errors import InputError, require
from solvers.files.grid import SetupPairs, Table, quoted
from solvers.files.headings.header import listing
from solvers.files.headings.words import folded
from solvers.files.instances.labels import labels_of
from solvers.files.limits import MAX_FAMILIES
from solvers.files.tables.setups.families import keyed_column
from solvers.files.tables.setups.labels import is_any, is_idle
from solvers.files.values.numerals import Number

_IDLE, _ANY, _UNUSED = -1, -2, -3
Given = dict[tuple[int, int], int]


@dataclass(frozen=True)
class SetupTable:
    """`times` holds a row for each family, and a last one for an idle machine."""

    family: list[int]
    width: int
    times: list[Number]


def setup_table(table: Table, pairs: SetupPairs, times: list[Number]) -> SetupTable:
    """`times` are the values of the pairs' cells."""
    labels = labels_of(keyed_column(table))
    keys = dict.fromkeys([*pairs.before, *pairs.after])
    # Case and spacing count only where both the jobs and the set-ups tell keys apart by them.
    spelling: Callable[[str], str] = str if _has_twins(labels) and _has_twins(keys) else folded
    numbers: dict[str, int] = {}
    family = [numbers.setdefault(spelling(label), len(numbers)) for label in labels]
    require(
        len(numbers) <= MAX_FAMILIES,
        f"{pairs.source}: more than the limit of {MAX_FAMILIES:,} families, or jobs with set-ups",
    )
    index = {key: numbers.get(spelling(key), _special(key)) for key in keys}
    if "" in pairs.before:  # then "None" or "Start" is a family that no job has
        index = {key: _UNUSED if it == _IDLE and key else it for key, it in index.items()}
    if index.get("0") == _UNUSED and "family" not in table.columns and _IDLE not in index.values():
        index["0"] = _IDLE
        table.warnings.append(f"took 0 in {pairs.source} for an idle machine, as no job is 0")
    if unused := [key for key in keys if index[key] == _UNUSED]:
        table.notes.append(f"No job needs the set-ups of {listing(unused)}.")
    given = _given(pairs, times, index)
    if any(after == _IDLE and times[at] for (_, after), at in given.items()):
        table.warnings.append(f"ignored the times in {pairs.source} for after a machine's last job")
    first_spelling = dict(zip(reversed(family), reversed(labels), strict=True))
    names = [first_spelling[number] for number in range(len(numbers))]
    return SetupTable(family, len(names), _filled(table, pairs.source, names, given, times))


def _has_twins(keys: Iterable[str]) -> bool:
    distinct = set(keys)
    return len(set(map(folded, distinct))) < len(distinct)


def _special(key: str) -> int:
    return _ANY if is_any(key) else _IDLE if is_idle(key) else _UNUSED


def _given(pairs: SetupPairs, times: list[Number], index: dict[str, int]) -> Given:
    """Where each pair of families stands among the pairs."""
    given: Given = {}
    numbered = zip(
        map(index.__getitem__, pairs.before), map(index.__getitem__, pairs.after), strict=True
    )
    for at, pair in enumerate(numbered):
        if _UNUSED not in pair and times[first := given.setdefault(pair, at)] != times[at]:
            cells = pairs.times.cells
            raise pairs.times.error(
                at,
                f"the set-up {pairs.between(at)} is {quoted(cells[at])} here, but "
                f"{quoted(cells[first])} in {pairs.times.row(first)}",
            )
    return given


def _filled(
    table: Table, source: str, names: list[str], given: Given, times: list[Number]
) -> list[Number]:
    """Only two set-ups go without saying: within a family, and on an idle machine."""
    families = range(len(names))
    filled: list[Number] = []
    missing = []
    for before in (*families, _IDLE):
        for after in families:
            at = given.get((before, after))
            if at is None and before != after:
                wider = [(before, _ANY), (_ANY, after), (_ANY, _ANY)]
                wider = wider[:1] if before == _IDLE else wider
                at = next((given[pair] for pair in wider if pair in given), None)
                missing += [(before, after)] * (at is None)
            filled.append(0 if at is None else times[at])
    if needed := [f"from {names[a]!r} to {names[b]!r}" for a, b in missing if a != _IDLE]:
        more = f", and {len(needed) - 3:,} more" * (len(needed) > 3)
        raise InputError(
            f"{source}: there is no set-up {', nor '.join(needed[:3])}{more}; "
            "give every pair, with 0 where none is needed"
        )
    if len(missing) == len(names):
        table.notes.append("A machine's first job needs no set-up, as none is given for it.")
    elif missing:
        table.warnings.append(
            f"{source} has no set-up from an idle machine to "
            f"{listing([names[after] for _, after in missing])}, so 0 was assumed"
        )
    return filled
