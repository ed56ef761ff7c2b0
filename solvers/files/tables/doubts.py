"""Says which columns were read, which were assumed, and which were left out."""

from collections.abc import Iterator

from solvers.files.grid import Column, Table, filled, is_value, text_of
from solvers.files.headings.header import listing
from solvers.files.headings.meaning import ROLE_KEYS, ROLE_NAMES, read_heading
from solvers.files.headings.vocabulary.columns import DATES, INCLUDING
from solvers.files.headings.vocabulary.piecework import TIME
from solvers.files.headings.words import keys, words
from solvers.files.options import Options
from solvers.files.tables.contents import unused
from solvers.files.tables.piecework import is_done, is_total, is_whole

_INCLUDING = keys(INCLUDING)
_TIMED = keys(TIME) | keys(DATES)
_PLAIN = "it is not modelled; jobs are all ready at the start and need no set-up"


def ignored(name: str, role: str) -> str:
    """The warning for what `--ignore` leaves out."""
    return f"ignored {name}: {_PLAIN if role in ('r', 'setup') else 'as asked'}"


def includes_setup(title: str) -> bool:
    """Whether the heading is like "Duration incl. set-up"."""
    found = words(title)
    return any(
        word in _INCLUDING and read_heading(" ".join(found[at + 1 :])).role == "setup"
        for at, word in enumerate(found)
    )


def columns_used(columns: dict[str, Column]) -> str:
    """The note on where each role was found."""
    used = (
        f"{name} from {columns[role].name}" for role, name in ROLE_NAMES.items() if role in columns
    )
    return f"Read {', '.join(used)}."


def explain(table: Table) -> None:
    """Notes what was read and what was not, if people chose the columns."""
    if table.spare is not None:
        titles = [column.title for column in unused(table)]
        rest = [f"Not used: {listing(titles)}."] if titles else []
        table.notes[:0] = [columns_used(table.columns), *rest]
    if table.setups:
        keys = "family" if "family" in table.columns else "job"
        table.notes.append(f"Read set-ups by {keys} from {table.setups.source}.")


def about(columns: dict[str, Column], left: dict[str, list[Column]], options: Options) -> list[str]:
    """Warnings on the chosen `columns`, and on those `left` over that have a known heading."""
    doubts = [
        f"took {columns[role].name} for the {ROLE_NAMES[role]}; "
        f"--columns {ROLE_KEYS.get(role, role)}=HEADING names another column"
        for role in ("p", "d", "r", "quantity")
        if role in columns
        and role not in options.wanted
        and _is_a_guess(columns[role], "quantity" in columns)
    ]
    if "setup" in columns and is_total(columns["p"].title):
        doubts.append(
            f"added {columns['setup'].name} to {columns['p'].name}; if that includes it, "
            "give --ignore setup_time"
        )
    doubts += [
        f"took {columns[role].name} for {ROLE_NAMES[role]}, not for yes and no"
        for role in ("r", "setup")
        if role in columns and role not in options.wanted and _may_be_a_flag(columns[role])
    ]
    doubts += _unused_quantities(columns, left, options)
    for role, others in left.items():
        for column in others:
            if role in options.ignored & {"r", "setup"}:
                doubts.append(ignored(column.name, role))
            elif reason := _reason(role, column, columns, options):
                doubts.append(f"ignored {column.name}: {reason}")
    return doubts


def _is_a_guess(column: Column, counted: bool) -> bool:
    heading = read_heading(column.title)
    return heading.loose and not (heading.rate and counted)  # which has a warning of its own


def _may_be_a_flag(column: Column) -> bool:
    """Such as "Ready" or "Setup required", over noughts and ones."""
    found = words(column.title)
    timed = read_heading(column.title).unit or _TIMED.intersection(found) or len(column.title) < 4
    return not timed and {text_of(cell) for cell in set(column.cells)} == {"0", "1"}


def _unused_quantities(
    columns: dict[str, Column], left: dict[str, list[Column]], options: Options
) -> Iterator[str]:
    times = columns["p"]
    if "quantity" in columns or "quantity" in options.wanted or is_whole(times.title):
        return
    for column in left.get("quantity", [])[:1]:
        if any(is_value(cell) and cell not in (1, "1") for cell in column.cells):
            yield (
                f"took {times.name} for the time of a whole row; if it is per piece, "
                f'--columns "quantity={column.title}" multiplies it'
            )


def _reason(role: str, column: Column, chosen: dict[str, Column], options: Options) -> str | None:
    if role == "unmodelled":
        return "it is not modelled"
    if role == "setup" and includes_setup(chosen["p"].title):
        return f"{chosen['p'].name} includes it"
    if role in ("r", "setup") and role not in chosen and filled(column.cells):
        return f"it does not seem to hold {ROLE_NAMES[role]}"
    if role == "quantity" and role in chosen and is_done(column.title):
        return f"all of {chosen[role].name} is planned"
    if role == "per" and "quantity" in chosen:
        return "if it says for how many pieces a time is, name it with --columns per=HEADING"
    if role in chosen or len(set(column.cells)) == 1:
        return None
    if role == "machine":
        if options.machines > 1:
            return "any job may go to any machine"
        names = chosen["name"].cells if "name" in chosen else ()
        hint = f'; if rows are operations, give --columns "machine={column.title}"'
        repeats = len(set(names)) < len(names) and not {"step", "machine"} & options.ignored
        return f"all jobs are scheduled on one machine{hint * repeats}"
    if role == "step" and read_heading(column.title).step == 2 and "name" in chosen:
        repeats = len(set(chosen["name"].cells)) < len(column.cells)
        return "each row is a job of its own, in any order" if repeats else None
    if "w" in chosen or "w" in options.wanted:
        return None
    return {
        "priority": "only numeric weights are modelled",
        "worth": "if it holds the weights, name it with --columns w=HEADING",
    }.get(role)
