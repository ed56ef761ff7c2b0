"""Judges a column that has no role: is it harmless, or might it change the plan?

A heading that we know says what the column may mean. For any other, the cells do. Each `_if_`
function is one judge, and the first that reaches a verdict decides.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import islice, pairwise

from solvers.files.grid import Cell, Column, filled, is_nothing, is_value, text_of
from solvers.files.headings.header import listing
from solvers.files.headings.meaning import ROLE_NAMES, SURELY_STEP, read_heading
from solvers.files.headings.vocabulary import shop as vocabulary
from solvers.files.headings.vocabulary.columns import IDENTIFIERS
from solvers.files.headings.words import folded, key, keys, mentions, words
from solvers.files.options import Options
from solvers.files.table import Table
from solvers.files.tables.choices import plain_choice
from solvers.files.tables.contents import counts_rows, is_date, is_time
from solvers.files.tables.piecework import includes_setup, is_done, is_whole
from solvers.files.tables.routing import agrees_within
from solvers.files.values.numerals import readings

_HARMLESS, _IDENTIFIERS = keys(vocabulary.HARMLESS), keys(IDENTIFIERS)
_RESULTS, _RESULT_SYMBOLS = keys(vocabulary.RESULTS), keys(vocabulary.RESULT_SYMBOLS)
_STARTS, _CREWS_AND_TOOLS = keys(vocabulary.STARTS), keys(vocabulary.CREWS_AND_TOOLS)
_ENDED, _YES_OR_NO = keys(vocabulary.ENDED), keys(vocabulary.YES_OR_NO)
_MONEY_AND_NUMBERS = keys("price, preis, prix, precio, phone, zip")
_SAMPLE = 200
_FEW_ROWS = 12  # in so few, codes that never repeat may still be machines or families

# Why a column is not plainly harmless, or "" if it is. None leaves it to the next judge.
Verdict = str | None


class Spare:
    """A column without a role, in its table."""

    def __init__(
        self, table: Table, column: Column, all_spare: Sequence[Column], options: Options
    ) -> None:
        self.table, self.column, self.options = table, column, options
        self.all_spare = all_spare  # this column and the others without a role
        self.title, self.role = column.title, read_heading(column.title).role
        self.name = column.title or column.name  # as a flag names it
        self.values = list(dict.fromkeys(filled(column.cells)))

    @cached_property
    def is_words(self) -> bool:
        """Whether most cells hold neither numbers nor dates."""
        sample = [cell for cell in islice(self.values, _SAMPLE) if not is_nothing(cell)]
        return 2 * sum(map(_is_amount, sample)) <= len(sample)

    @cached_property
    def is_constant(self) -> bool:
        """Whether all cells are the same."""
        return len(set(self.column.cells)) == 1

    @property
    def has_machines(self) -> bool:
        """Whether the table names machines, or `--machines` gives several."""
        return "machine" in self.table.columns or self.options.machines > 1

    def flag_for(self, role: str) -> str:
        """Return the flag that would give this column a role."""
        return f'--columns "{role}={self.title or self.column.name.split()[-1]}"'


def doubt_about(spare: Spare) -> str:
    """Return why a column might change the plan and which flag would use it, or "" if harmless."""
    judges = (
        _if_empty_or_a_copy,
        _if_not_modelled,
        _if_ended,
        _if_about_times,
        _if_about_routes,
        _if_about_weights,
        _if_plainly_harmless,
        _if_codes,
    )
    for judge in judges:
        verdict = judge(spare)
        if verdict is not None:
            return verdict
    return _as_values(spare)


def doubt_about_side_column(column: Column) -> str:
    """Return why a spare column of a side table might matter, or "" if it is harmless."""
    cells = set(column.cells)
    is_words = not any(map(is_time, filled(list(cells))))
    is_named = mentions(column.title, _HARMLESS) or read_heading(column.title).role == "name"
    if mentions(column.title, _MONEY_AND_NUMBERS | keys("cost, kosten")):
        return ""
    if cells <= {""} or (is_words and (is_named or len(cells) == 1)):
        return ""
    if read_heading(column.title).role == "machine" and is_words:
        return ""
    return "it is not among the columns of such a table"


def _if_empty_or_a_copy(spare: Spare) -> Verdict:
    fixed = spare.table.columns.get("fixed_start")
    if fixed and spare.is_words and len(spare.values) == 1:
        pairs = zip(fixed.cells, spare.column.cells, strict=True)
        if all((start == "") == (mark == "") for start, mark in pairs):
            return ""  # it marks the fixed starts
    is_empty = all(map(is_nothing, spare.values))
    is_copy = any(column.cells == spare.column.cells for column in spare.table.columns.values())
    return "" if is_empty or (is_copy and spare.role in spare.table.columns) else None


def _if_not_modelled(spare: Spare) -> Verdict:
    if spare.title == "setup_start":  # of a plan that we saved
        return ""
    if spare.role == "unmodelled":
        if mentions(spare.title, keys("time, zeit")) and "machine" in spare.table.columns:
            flag = spare.flag_for("lag")
            return f"it is not modelled; if it is a wait before the next step, give {flag}"
        return "it is not modelled"
    if spare.role is None and mentions(spare.title, _CREWS_AND_TOOLS) and spare.is_words:
        return "crews and tools are not modelled" if spare.has_machines else ""
    return None


def _if_ended(spare: Spare) -> Verdict:
    """Judge a column with states such as "closed", whose rows may need no planning."""
    ended = [cell for cell in islice(spare.values, _SAMPLE) if key(words(text_of(cell))) in _ENDED]
    if not ended:
        return None
    example = f'--where "{spare.name}!={"|".join(map(text_of, ended[:4]))}"'
    return f"rows that are {listing(ended, most=4)} are planned too, unless you give {example}"


def _if_about_times(spare: Spare) -> Verdict:
    """Judge the headings of release dates, set-ups, lags and quantities."""
    role, chosen = spare.role, spare.table.columns
    if role == "setup" and includes_setup(chosen["p"].title):
        return f"{chosen['p'].name} includes it"
    if role == "lag" and ("machine" not in chosen or spare.table.has_one_step):
        return "a lag is the wait for a job's next step, and these jobs have one step each"
    if role in ("r", "setup", "lag", "fixed_start") and role not in chosen:
        return f"it does not seem to hold {ROLE_NAMES[role]}"
    if role == "per":
        why = "if it says for how many pieces a time is, name it with --columns per=HEADING"
        return why if "quantity" in chosen else ""
    if role == "quantity":
        return _as_quantities(spare)
    return "" if role in spare.options.wanted else None


def _as_quantities(spare: Spare) -> str:
    chosen = spare.table.columns
    if "quantity" in chosen:
        return f"all of {chosen['quantity'].name} is planned" if is_done(spare.title) else ""
    is_settled = "quantity" in spare.options.wanted or is_whole(chosen["p"].title)
    if is_settled or not any(is_value(cell) and cell not in (1, "1") for cell in spare.values):
        return ""
    return (
        f"took {chosen['p'].name} for the time of a whole row; if it is per piece, "
        f"{spare.flag_for('quantity')} multiplies it"
    )


def _if_about_routes(spare: Spare) -> Verdict:
    """Judge the headings of machines and steps, and numbers that rise within each job."""
    chosen = spare.table.columns
    if spare.is_constant:
        return ""
    if "machine" in chosen:
        is_known = spare.role in ("machine", "step", "family") or read_heading(spare.title).step
        return "" if is_known else None
    if spare.role == "machine":
        if spare.options.machines > 1:
            return "any job may go to any machine"
        flag = spare.flag_for("machine")
        return f"all jobs are scheduled on one machine; to keep each to its own, give {flag}"
    if _rises_within_jobs(spare) and "step" not in spare.options.ignored:
        return (
            "it may number each job's steps, but each row is a job of its own, in any order; "
            "--columns machine=HEADING makes the rows operations"
        )
    return "" if spare.role == "family" else None


def _rises_within_jobs(spare: Spare) -> bool:
    jobs, repeats = spare.table.columns.get("name"), len(spare.values) < len(spare.column.cells)
    if read_heading(spare.title).step and repeats and not spare.is_words:
        return True
    if jobs is None or len(set(jobs.cells)) == len(jobs.cells):
        return False
    if read_heading(spare.title).step == SURELY_STEP:
        return True
    rows = zip(jobs.cells, (readings(cell).get(".") for cell in spare.column.cells), strict=True)
    steps = [(a, b) for (job, a), (same, b) in pairwise(rows) if job == same]
    rises = bool(steps) and all(a is not None and b is not None and a < b for a, b in steps)
    return rises and not counts_rows(spare.column.cells)


def _if_about_weights(spare: Spare) -> Verdict:
    if spare.role not in ("priority", "worth"):
        return None
    is_settled = "w" in spare.table.columns or "w" in spare.options.wanted
    if is_settled or not spare.options.objective.weighted:
        return ""
    if spare.role == "priority":
        return "only numeric weights are modelled"
    return "if it holds the weights, name it with --columns w=HEADING"


def _if_plainly_harmless(spare: Spare) -> Verdict:
    """Judge remarks, names, and what an earlier plan has worked out."""
    if _names_other_jobs(spare):
        return "it names other jobs, but precedences between jobs are not modelled"
    is_named = mentions(spare.title, _HARMLESS) or spare.role in ("name", "instance")
    if spare.is_words:
        return "" if is_named else None
    is_distinct = len(spare.values) == len(spare.column.cells)
    is_identifier = mentions(spare.title, _IDENTIFIERS) and (is_named or is_distinct)
    is_numbering = counts_rows(spare.column.cells) and (
        spare.role == "step" or not words(spare.title)
    )
    is_harmless = mentions(spare.title, _MONEY_AND_NUMBERS) or spare.role in ("name", "instance")
    return "" if is_identifier or is_numbering or is_harmless or _is_a_result(spare) else None


def _names_other_jobs(spare: Spare) -> bool:
    jobs = spare.table.columns.get("name")
    if jobs is None or not spare.is_words:
        return False
    names = set(jobs.cells)
    pairs = islice(zip(jobs.cells, spare.column.cells, strict=True), 10 * _SAMPLE)
    others = [cell for job, cell in pairs if cell not in ("", job)]
    return bool(others) and all(
        names.issuperset(plain_choice(str(other).replace(",", "|"))) for other in others
    )


def _is_a_result(spare: Spare) -> bool:
    """Return whether an earlier plan has worked the column out.

    A start counts as a result only beside a finish. Alone, it may be a release date.
    """
    if mentions(spare.title, _STARTS):
        return any(
            mentions(column.title, keys("finish, end, ende, fin, completion"))
            for column in spare.all_spare
        )
    return mentions(spare.title, _RESULTS) or key(words(spare.title)) in _RESULT_SYMBOLS


def _if_codes(spare: Spare) -> Verdict:
    """Judge words under a heading that we do not know."""
    labels = {folded(text_of(cell)) for cell in islice(spare.values, _SAMPLE)}
    if {key(words(label)) for label in labels} <= _YES_OR_NO:
        example = f'--where "{spare.name}={text_of(spare.values[0])}"'
        return (
            "it says yes or no, and may mark rows to leave out or to hold fixed; "
            f"{example} keeps those rows, and a column fixed_start holds work"
        )
    if not spare.is_words:
        return None
    machines = spare.table.columns.get("machine")
    if (
        machines is not None
        and agrees_within(machines, spare.column)
        and agrees_within(spare.column, machines)
    ):
        return ""  # another name for each machine
    is_distinct = len(spare.values) == len(filled(spare.column.cells))
    is_prose = 2 * sum(len(label.split()) > 2 for label in labels) > len(labels)
    has_lists = any("|" in label for label in labels)
    is_an_identifier = mentions(spare.title, _IDENTIFIERS) or len(spare.values) > _FEW_ROWS
    if not has_lists and (is_prose or (is_distinct and is_an_identifier)):
        return ""
    return _as_codes(spare)


def _as_codes(spare: Spare) -> str:
    uses = "families" if "machine" in spare.table.columns else "machines, families"
    role = "family" if "machine" in spare.table.columns else "machine"
    return (
        f"its codes, such as {listing(spare.values[:3])}, may be {uses} or states; give "
        f'{spare.flag_for(role)}, or --where "{spare.name}=…" to keep '
        "some rows"
    )


def _as_values(spare: Spare) -> str:
    """Judge numbers or dates under a heading that we do not know."""
    if mentions(spare.title, _STARTS) or any(map(is_date, spare.values[:3])):
        return (
            "it may hold release dates or fixed starts; if so, give "
            f"{spare.flag_for('release_date')} "
            f"or {spare.flag_for('fixed_start')}"
        )
    is_few = 2 * len(spare.values) <= len(spare.column.cells) or spare.role == "place"
    if is_few and "machine" not in spare.table.columns:
        return (
            "its numbers repeat, and may be machines, families or weights; give "
            f"{spare.flag_for('machine')}, or the key family or w"
        )
    return (
        "its numbers may be weights, quantities, release dates, set-up times or lags; give "
        f"{spare.flag_for('w')}, or the key quantity, release_date, setup_time or lag"
    )


def _is_amount(cell: Cell) -> bool:
    """Return whether a cell is a number, a length of time or a date, unlike a code like 10A-7."""
    if readings(cell) or is_date(cell) or not isinstance(cell, str):
        return True
    return is_time(cell) and (
        ":" in cell or bool(read_heading(f"due ({cell.lstrip('0123456789., ')})").unit)
    )
