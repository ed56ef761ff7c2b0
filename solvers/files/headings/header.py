"""Finds the header row of a grid, and picks a column for each role."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from solvers.core.errors import InputError
from solvers.files.grid import Cell, Grid, Row, cell_at, filled, is_value, quoted, text_of
from solvers.files.headings.meaning import ROLE_NAMES, Heading, read_heading
from solvers.files.headings.rates import Rate, counted_in
from solvers.files.headings.vocabulary.shop import DIMENSIONS
from solvers.files.headings.words import key, keys, mentions, words
from solvers.files.limits import HEADER_SEARCH

# A column by heading, by index, or None for "do not use one".
Wanted = dict[str, str | int | None]
Candidates = dict[str, list[int]]

_DIMENSIONS = keys(DIMENSIONS)
_A_COLUMN_EACH = '; a column of times for each machine is "p=HEADING|HEADING"'
# How much each role makes a row look like a header. COMPLETE is the score of times and due dates.
_POINTS = {"p": 4, "d": 4, "w": 2, "name": 1}
COMPLETE = _POINTS["p"] + _POINTS["d"]


def is_declined(wanted: Wanted, role: str) -> bool:
    """Return whether the user has said that no column is to play this role."""
    return role in wanted and wanted[role] is None


def candidates(row: Row, wanted: Wanted) -> Candidates:
    """Return the columns that could play each role, were this row the header."""
    titles = row[: HEADER_SEARCH * 5]
    named = {role: _named(titles, reference) for role, reference in wanted.items()}
    taken = {index for indices in named.values() for index in indices}
    headings = {
        index: read_heading(cell)
        for index, cell in enumerate(titles)
        if isinstance(cell, str) and index not in taken and not is_value(cell)
    }
    clear, loose = _by_role(titles, headings)
    found = loose | clear | named
    if "machine" not in found and "step" in found and "place" in found:
        found["machine"] = found["place"][:1]
    rates = {index: heading.rate for index, heading in headings.items() if heading.rate}
    if rates and "p" not in named and set(clear.get("p", [])) <= rates.keys():
        found |= _piecework(titles, rates, found, "quantity" in named)
    return {role: indices for role, indices in found.items() if indices}


def _by_role(titles: Row, headings: dict[int, Heading]) -> tuple[Candidates, Candidates]:
    """Return the columns whose headings are clear, and those whose headings are loose."""
    clear: Candidates = defaultdict(list)
    loose: Candidates = defaultdict(list)
    for index, heading in headings.items():
        if heading.role and heading.role not in ("rate", "step"):
            (loose if heading.loose else clear)[heading.role].append(index)
        if heading.step:
            clear["step"].append(index)
    lengths = [index for index in loose.get("p", []) if words(str(titles[index])) == ["length"]]
    if lengths and any(mentions(str(titles[index]), _DIMENSIONS) for index in headings):
        loose["p"] = [index for index in loose["p"] if index not in lengths]
    return clear, loose


def _piecework(titles: Row, rates: dict[int, Rate], found: Candidates, named: bool) -> Candidates:
    """Return the columns of times and quantities, where some headings state a rate.

    With a quantity, a time per piece is a better guide than a vague heading such as "Length".
    """
    chosen = [index for index, rate in rates.items() if rate.certain]
    quantities = found.get("quantity", [])
    if not named and (measure := rates[(chosen or list(rates))[0]].measure):
        quantities = _counting(titles, rates, measure) or quantities
    quantities = quantities or _named_in_the_rates(titles, rates, found)
    if not quantities:
        return {"p": found.get("p") or chosen}
    return {"p": chosen or _likeliest_times(titles, rates, found), "quantity": quantities}


def _counting(titles: Row, rates: dict[int, Rate], measure: str) -> list[int]:
    others = (index for index in range(len(titles)) if index not in rates)
    return [index for index in others if counted_in(text_of(titles[index]))[1] == measure]


def _named_in_the_rates(titles: Row, rates: dict[int, Rate], found: Candidates) -> list[int]:
    """Return the columns that a rate names, such as "Holes" beside "Seconds per hole"."""
    per = {key([word]) for index in rates for word in words(text_of(titles[index]))[1:]}
    taken = {*rates, *(index for role in ("p", "d", "w") for index in found.get(role, []))}
    nouns = {i: key(words(text_of(title))) for i, title in enumerate(titles) if i not in taken}
    return [index for index, noun in nouns.items() if noun in per and len(noun) > 2]


def _likeliest_times(titles: Row, rates: dict[int, Rate], found: Candidates) -> list[int]:
    # Beside a cycle time, "Hours" is what someone has worked out from it.
    others = (index for index in found.get("p", []) if index not in rates)
    totals = [index for index in others if _is_length_of_time(text_of(titles[index]))]
    # A bare "Rate" or "Speed" is the last resort.
    per_piece = [index for index, rate in rates.items() if not rate.speed]
    return totals or per_piece or found.get("p") or list(rates)


def _is_length_of_time(title: str) -> bool:
    unit = read_heading(title).unit
    return "time" in words(title) or (unit is not None and words(title)[-1] != "m")


def lists_operations(found: Candidates, wanted: Wanted) -> bool:
    """Return whether these columns could make each row an operation of a job shop."""
    return "machine" in found and ("step" in found or "machine" in wanted)


def _named(row: Row, reference: str | int | None) -> list[int]:
    if not isinstance(reference, str):
        return [] if reference is None else [reference]
    exact = [index for index, cell in enumerate(row) if cell == reference]
    spelling = "".join(words(reference))
    if exact or not spelling:
        return exact
    return [index for index, cell in enumerate(row) if "".join(words(text_of(cell))) == spelling]


def is_header(row: Row, wanted: Wanted) -> bool:
    """Return whether the row has a heading for each column that is needed."""
    found = candidates(row, wanted)
    needed = "p" if is_declined(wanted, "d") or lists_operations(found, wanted) else "pd"
    if not all(role in found for role in needed):
        return False
    titles = [cell_at(row, found[role][0]) for role in needed]
    return all(title != "" for title in titles) and not all(map(is_value, titles))


def first_header(rows: Sequence[Row], wanted: Wanted) -> int | None:
    """Return the index of the first header row, or None if there is none.

    The index is -1 where columns that are given by number have nothing above their values.
    """
    top = rows[:HEADER_SEARCH]
    p, d = wanted.get("p"), wanted.get("d", "")
    if isinstance(p, int) and (d is None or "machine" in wanted):
        d = p
    if not (isinstance(p, int) and isinstance(d, int)):
        headers = (index for index, row in enumerate(top) if is_header(row, wanted))
        return next(headers, None) if d is not None else _best_header(top, headers, wanted)
    # Both columns are given by number, so the header is what stands above their first values.
    values = [is_value(cell_at(row, p)) + is_value(cell_at(row, d)) for row in top]
    if 2 not in values:
        return None
    first = values.index(2)
    while first >= 0 and values[first]:
        first -= 1
    return first


def _best_header(rows: Sequence[Row], headers: Iterable[int], wanted: Wanted) -> int | None:
    """Return the header with the most roles, among those that have values below them.

    One known heading alone may be a word in a title.
    """
    roles = {index: candidates(rows[index], wanted) for index in headers}
    over_values = [
        index
        for index, found in roles.items()
        if any(is_value(cell_at(row, found["p"][0])) for row in rows[index + 1 : index + 4])
    ]
    return max(over_values, key=lambda index: len(roles[index]), default=None)


def top_of(grid: Grid, across: bool) -> Sequence[Row]:
    """Return the corner in which a header may stand, without transposing a whole long grid."""
    top = grid.rows[:HEADER_SEARCH]
    if not across:
        return top
    width = min(max(map(len, top), default=0), HEADER_SEARCH)
    return [[cell_at(row, index) for row in top] for index in range(width)]


def likeliest_header(grid: Grid, wanted: Wanted) -> tuple[int, Row]:
    """Return how much the best row or column looks like a header, and its cells."""

    by_heading: Wanted = {role: name for role, name in wanted.items() if isinstance(name, str)}

    def likeness(row: Row) -> int:
        found = candidates(row, by_heading)
        if lists_operations(found, wanted):
            found["d"] = []  # which may stand elsewhere, or not be needed
        return sum(points for role, points in _POINTS.items() if role in found)

    rows = [*top_of(grid, across=False), *top_of(grid, across=True)]
    best = max(rows, key=likeness, default=[])
    return likeness(best), best


def listing(cells: Sequence[Cell], most: int = 12) -> str:
    """Name the first few cells, and count the rest."""
    shown = ", ".join(map(quoted, cells[:most]))
    return f"{shown} and {len(cells) - most} more" if len(cells) > most else shown


def missing_columns(grid: Grid, wanted: Wanted, needed: str) -> InputError:
    """Return the error that says which needed columns are missing, and among which headings."""
    likeness, row = likeliest_header(grid, wanted)
    if not likeness:
        row = max(grid.rows[:HEADER_SEARCH], key=lambda cells: len(filled(cells)))
    found = candidates(row, wanted)
    unknown = [name for role, name in wanted.items() if isinstance(name, str) and role not in found]
    if unknown:
        return unknown_heading(grid, unknown[0], row)
    missing = [role for role in needed if role not in found] or list(needed)
    return InputError(
        f"{grid.source}: {' and '.join(f'no {ROLE_NAMES[role]}' for role in missing)} found among "
        f"{listing(filled(row))}; if they are there, name them with "
        f'--columns "{",".join(f"{role}=HEADING" for role in missing)}"'
        + (_A_COLUMN_EACH if "p" in missing else "")
    )


def unknown_heading(grid: Grid, heading: str, row: Row) -> InputError:
    """Return the error for a heading in `--columns` that the table lacks."""
    return InputError(
        f"{grid.source}: --columns names {heading!r}, which is not among {listing(filled(row))}"
    )
