"""Judges each column that has no role: is it harmless, or might it change the plan?

A heading that we know says what the column may mean. For any other, the cells do.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import islice, pairwise

from solvers.files.grid import Cell, Column, filled, is_nothing, is_value, text_of
from solvers.files.headings.header import listing
from solvers.files.headings.meaning import ROLE_NAMES, read_heading
from solvers.files.headings.vocabulary import shop as vocabulary
from solvers.files.headings.vocabulary.columns import IDENTIFIERS
from solvers.files.headings.words import folded, key, keys, mentions, words
from solvers.files.options import Options
from solvers.files.table import Table
from solvers.files.tables.choices import plain_choice
from solvers.files.tables.contents import counts_rows, is_date, is_time
from solvers.files.tables.operations.routing import agrees_within
from solvers.files.tables.piecework import includes_setup, is_done, is_whole
from solvers.files.values.numerals import readings

_HARMLESS, _IDENTIFIERS = keys(vocabulary.HARMLESS), keys(IDENTIFIERS)
_RESULTS, _RESULT_SYMBOLS = keys(vocabulary.RESULTS), keys(vocabulary.RESULT_SYMBOLS)
_STARTS, _CREWS_AND_TOOLS = keys(vocabulary.STARTS), keys(vocabulary.CREWS_AND_TOOLS)
_ENDED, _YES_OR_NO = keys(vocabulary.ENDED), keys(vocabulary.YES_OR_NO)
_MONEY_AND_NUMBERS = keys("price, preis, prix, precio, phone, zip")
_PLAIN = "it is not modelled; jobs are all ready at the start and need no set-up"
_SAMPLE = 200
_FEW_ROWS = 12  # in so few, codes that never repeat may still be machines or families

# Why a column is not plainly harmless, or "" if it is. None leaves it to the next judge.
Verdict = str | None


def as_asked(name: str, role: str) -> str:
    """The warning for what `--ignore` leaves out by its role."""
    return f"ignored {name}: {_PLAIN if role in ('r', 'setup') else 'as asked'}"


def account_for_columns(table: Table, options: Options) -> None:
    """Warn of each unused column that might change the plan, here and in the side tables."""
    spare = table.unused()
    for column in (each for each in spare if each.title not in table.keys):
        role = read_heading(column.title).role
        if role in options.ignored & {"r", "setup"}:
            table.ignored.append(as_asked(column.name, str(role)))
        elif role not in options.ignored and not options.ignores(column.title or column.name):
            _account(table, column, _Spare(table, column, spare, options).reason(), options)
    for side in table.machines, table.downtime, table.setups:
        for column in side.spare if side else ():
            if side and not options.ignores(column.title or column.name):
                reason = _in_a_side_table(column)
                _account(table, column, reason, options, f"{column.name} in {side.source}")


def _account(table: Table, column: Column, reason: str, options: Options, name: str = "") -> None:
    if not reason and options.strict and filled(column.cells):
        reason = "it is not used"
    if reason:
        way_out = f'--ignore "{column.title or column.name}" leaves it out'
        table.leave_out(name or column.name, f"{reason}; {way_out}")


def _in_a_side_table(column: Column) -> str:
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


class _Spare:
    """A column without a role, in its table."""

    def __init__(
        self, table: Table, column: Column, spare: Sequence[Column], options: Options
    ) -> None:
        self.table, self.column, self.spare, self.options = table, column, spare, options
        self.title, self.role = column.title, read_heading(column.title).role
        self.values = list(dict.fromkeys(filled(column.cells)))

    def reason(self) -> str:
        """Why the column might change the plan, and which flag would use it; or nothing."""
        judges: list[Callable[[], Verdict]] = [
            self._if_empty_or_a_copy,
            self._if_not_modelled,
            self._if_ended,
            self._if_about_times,
            self._if_about_routes,
            self._if_about_weights,
            self._if_plainly_harmless,
            self._if_codes,
        ]
        for judge in judges:
            if (verdict := judge()) is not None:
                return verdict
        return self._as_values()

    @cached_property
    def is_words(self) -> bool:
        """Whether most cells hold neither numbers nor dates."""
        sample = [cell for cell in islice(self.values, _SAMPLE) if not is_nothing(cell)]
        return 2 * sum(map(_is_amount, sample)) <= len(sample)

    @cached_property
    def is_constant(self) -> bool:
        return len(set(self.column.cells)) == 1

    @property
    def has_machines(self) -> bool:
        return "machine" in self.table.columns or self.options.machines > 1

    def _naming(self, role: str) -> str:
        return f'--columns "{role}={self.title or self.column.name.split()[-1]}"'

    def _if_empty_or_a_copy(self) -> Verdict:
        if (
            (fixed := self.table.columns.get("fixed_start"))
            and self.is_words
            and len(self.values) == 1
        ):
            pairs = zip(fixed.cells, self.column.cells, strict=True)
            if all((start == "") == (mark == "") for start, mark in pairs):
                return ""  # it marks the fixed starts
        is_empty = all(map(is_nothing, self.values))
        is_copy = any(it.cells == self.column.cells for it in self.table.columns.values())
        return "" if is_empty or (is_copy and self.role in self.table.columns) else None

    def _if_not_modelled(self) -> Verdict:
        if self.title == "setup_start":  # of a plan that we saved
            return ""
        if self.role == "unmodelled":
            if mentions(self.title, keys("time, zeit")) and "machine" in self.table.columns:
                flag = self._naming("lag")
                return f"it is not modelled; if it is a wait before the next step, give {flag}"
            return "it is not modelled"
        if self.role is None and mentions(self.title, _CREWS_AND_TOOLS) and self.is_words:
            return "crews and tools are not modelled" if self.has_machines else ""
        return None

    def _if_ended(self) -> Verdict:
        ended = [it for it in islice(self.values, _SAMPLE) if key(words(text_of(it))) in _ENDED]
        if not ended:
            return None
        example = f'--where "{self.title or self.column.name}!={"|".join(map(text_of, ended[:4]))}"'
        return f"rows that are {listing(ended, most=4)} are planned too, unless you give {example}"

    def _if_about_times(self) -> Verdict:
        """The headings of release dates, set-ups, lags and quantities."""
        role, chosen = self.role, self.table.columns
        if role == "setup" and includes_setup(chosen["p"].title):
            return f"{chosen['p'].name} includes it"
        if role == "lag" and ("machine" not in chosen or self.table.has_one_step):
            return "a lag is the wait for a job's next step, and these jobs have one step each"
        if role in ("r", "setup", "lag", "fixed_start") and role not in chosen:
            return f"it does not seem to hold {ROLE_NAMES[role]}"
        if role == "per":
            why = "if it says for how many pieces a time is, name it with --columns per=HEADING"
            return why if "quantity" in chosen else ""
        if role == "quantity":
            return self._as_quantities()
        return "" if role in self.options.wanted else None

    def _as_quantities(self) -> str:
        chosen = self.table.columns
        if "quantity" in chosen:
            return f"all of {chosen['quantity'].name} is planned" if is_done(self.title) else ""
        is_settled = "quantity" in self.options.wanted or is_whole(chosen["p"].title)
        if is_settled or not any(is_value(it) and it not in (1, "1") for it in self.values):
            return ""
        return (
            f"took {chosen['p'].name} for the time of a whole row; if it is per piece, "
            f"{self._naming('quantity')} multiplies it"
        )

    def _if_about_routes(self) -> Verdict:
        """The headings of machines and steps, and numbers that rise within each job."""
        chosen = self.table.columns
        if self.is_constant:
            return ""
        if "machine" in chosen:
            is_known = self.role in ("machine", "step", "family") or read_heading(self.title).step
            return "" if is_known else None
        if self.role == "machine":
            if self.options.machines > 1:
                return "any job may go to any machine"
            flag = self._naming("machine")
            return f"all jobs are scheduled on one machine; to keep each to its own, give {flag}"
        if self._rises_within_jobs() and "step" not in self.options.ignored:
            return (
                "it may number each job's steps, but each row is a job of its own, in any order; "
                "--columns machine=HEADING makes the rows operations"
            )
        return "" if self.role == "family" else None

    def _rises_within_jobs(self) -> bool:
        jobs, repeats = self.table.columns.get("name"), len(self.values) < len(self.column.cells)
        if read_heading(self.title).step and repeats and not self.is_words:
            return True
        if jobs is None or len(set(jobs.cells)) == len(jobs.cells):
            return False
        if read_heading(self.title).step == 2:
            return True
        rows = zip(jobs.cells, (readings(cell).get(".") for cell in self.column.cells), strict=True)
        steps = [(a, b) for (job, a), (same, b) in pairwise(rows) if job == same]
        rises = bool(steps) and all(a is not None and b is not None and a < b for a, b in steps)
        return rises and not counts_rows(self.column.cells)

    def _if_about_weights(self) -> Verdict:
        if self.role not in ("priority", "worth"):
            return None
        is_settled = "w" in self.table.columns or "w" in self.options.wanted
        if is_settled or not self.options.objective.weighted:
            return ""
        if self.role == "priority":
            return "only numeric weights are modelled"
        return "if it holds the weights, name it with --columns w=HEADING"

    def _if_plainly_harmless(self) -> Verdict:
        """Remarks, names, and what an earlier plan has worked out."""
        if self._names_other_jobs():
            return "it names other jobs, but precedences between jobs are not modelled"
        is_named = mentions(self.title, _HARMLESS) or self.role in ("name", "instance")
        if self.is_words:
            return "" if is_named else None
        is_distinct = len(self.values) == len(self.column.cells)
        is_identifier = mentions(self.title, _IDENTIFIERS) and (is_named or is_distinct)
        is_numbering = counts_rows(self.column.cells) and (
            self.role == "step" or not words(self.title)
        )
        is_harmless = mentions(self.title, _MONEY_AND_NUMBERS) or self.role in ("name", "instance")
        return "" if is_identifier or is_numbering or is_harmless or self._is_a_result() else None

    def _names_other_jobs(self) -> bool:
        if (jobs := self.table.columns.get("name")) is None or not self.is_words:
            return False
        names = set(jobs.cells)
        pairs = islice(zip(jobs.cells, self.column.cells, strict=True), 10 * _SAMPLE)
        others = [cell for job, cell in pairs if cell not in ("", job)]
        return bool(others) and all(
            names.issuperset(plain_choice(str(it).replace(",", "|"))) for it in others
        )

    def _is_a_result(self) -> bool:
        """A start counts as one only beside a finish. Alone, it may be a release date."""
        if mentions(self.title, _STARTS):
            return any(
                mentions(it.title, keys("finish, end, ende, fin, completion")) for it in self.spare
            )
        return mentions(self.title, _RESULTS) or key(words(self.title)) in _RESULT_SYMBOLS

    def _if_codes(self) -> Verdict:
        """Words under a heading that we do not know."""
        labels = {folded(text_of(cell)) for cell in islice(self.values, _SAMPLE)}
        if {key(words(label)) for label in labels} <= _YES_OR_NO:
            example = f'--where "{self.title or self.column.name}={text_of(self.values[0])}"'
            return (
                "it says yes or no, and may mark rows to leave out or to hold fixed; "
                f"{example} keeps those rows, and a column fixed_start holds work"
            )
        if not self.is_words:
            return None
        machines = self.table.columns.get("machine")
        if (
            machines is not None
            and agrees_within(machines, self.column)
            and agrees_within(self.column, machines)
        ):
            return ""  # another name for each machine
        is_distinct = len(self.values) == len(filled(self.column.cells))
        is_prose = 2 * sum(len(label.split()) > 2 for label in labels) > len(labels)
        has_lists = any("|" in label for label in labels)
        is_an_identifier = mentions(self.title, _IDENTIFIERS) or len(self.values) > _FEW_ROWS
        if not has_lists and (is_prose or (is_distinct and is_an_identifier)):
            return ""
        return self._as_codes()

    def _as_codes(self) -> str:
        uses = "families" if "machine" in self.table.columns else "machines, families"
        role = "family" if "machine" in self.table.columns else "machine"
        return (
            f"its codes, such as {listing(self.values[:3])}, may be {uses} or states; give "
            f'{self._naming(role)}, or --where "{self.title or self.column.name}=…" to keep '
            "some rows"
        )

    def _as_values(self) -> str:
        """Numbers or dates under a heading that we do not know."""
        if mentions(self.title, _STARTS) or any(map(is_date, self.values[:3])):
            return (
                "it may hold release dates or fixed starts; if so, give "
                f"{self._naming('release_date')} "
                f"or {self._naming('fixed_start')}"
            )
        is_few = 2 * len(self.values) <= len(self.column.cells) or self.role == "place"
        if is_few and "machine" not in self.table.columns:
            return (
                "its numbers repeat, and may be machines, families or weights; give "
                f"{self._naming('machine')}, or the key family or w"
            )
        return (
            "its numbers may be weights, quantities, release dates, set-up times or lags; give "
            f"{self._naming('w')}, or the key quantity, release_date, setup_time or lag"
        )


def _is_amount(cell: Cell) -> bool:
    """Whether a cell is a number, a length of time or a date, unlike a code such as 10A-7."""
    if readings(cell) or is_date(cell) or not isinstance(cell, str):
        return True
    return is_time(cell) and (
        ":" in cell or bool(read_heading(f"due ({cell.lstrip('0123456789., ')})").unit)
    )
