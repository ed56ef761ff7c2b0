"""Settles which column plays which role, and says so."""

from collections.abc import Sequence

from solvers.core.errors import InputError
from solvers.files.grid import Column, Grid, Row, Table, cell_at, is_value, quoted, text_of
from solvers.files.headings.header import Candidates, Wanted, candidates, listing, unknown_heading
from solvers.files.headings.meaning import ROLE_NAMES, read_heading
from solvers.files.tables.companions import completes, joined


class Roles:
    """The columns under one header, over the rows that hold jobs."""

    def __init__(self, grid: Grid, titles: Row, rows: Sequence[int], wanted: Wanted) -> None:
        self.grid, self.titles, self.rows, self.wanted = grid, titles, rows, wanted
        self.found: Candidates = candidates(titles, wanted)
        for role, reference in wanted.items():
            if isinstance(reference, str) and role not in self.found:
                raise unknown_heading(grid, reference, titles)
        self._companions = {
            index + 1
            for index in self.found["p"] + self.found["d"]
            if index + 1 < len(titles)
            and self.found["p"] != [index + 1] != self.found["d"]
            and completes(self.column(index + 1), self.column(index))
        }

    def table(self) -> Table:
        chosen = {role: self._only(role) for role in "pdw" if role in self.found}
        if len(set(chosen.values())) < len(chosen):
            raise InputError(f"{self.grid.source}: --columns gives one column two roles")
        self._refuse_unexplained_priorities()
        if (name := self._name_column(set(chosen.values()))) is not None:
            chosen = {"name": name} | chosen
        columns = {role: self._completed(index, role) for role, index in chosen.items()}
        table = Table(self.grid.source, columns, self.grid.label, self.grid.decimal_point)
        table.notes += [columns_used(columns), *self._unused(set(chosen.values()))]
        table.warnings += [*self.grid.warnings, *self._doubts(chosen)]
        return table

    def column(self, index: int) -> Column:
        return self.grid.column(index, self._title(index), self.rows)

    def _title(self, index: int) -> str:
        return text_of(cell_at(self.titles, index))

    def _only(self, role: str) -> int:
        indices = [index for index in self.found[role] if index not in self._companions]
        if len(indices) == 1:
            return indices[0]
        # A blank column or a copy is no rival.
        used = [index for index in indices if set(self.column(index).cells) != {""}] or indices
        if all(self.column(index).cells == self.column(used[0]).cells for index in used):
            return used[0]
        rivals = (f"{quoted(self._title(i))} ({self.grid.column_name(i)})" for i in used)
        raise InputError(
            f"{self.grid.source}: the {ROLE_NAMES[role]} could be {' or '.join(rivals)}; "
            f"choose by heading or number, as in --columns {role}={used[0] + 1}"
        )

    def _refuse_unexplained_priorities(self) -> None:
        if "w" in self.found or "w" in self.wanted:
            return
        for index in self.found.get("priority", []):
            values = set(self.column(index).cells) - {""}
            if len(values) > 1 and all(map(is_value, values)):
                title = self._title(index)
                raise InputError(
                    f"{self.grid.source}: {quoted(title)} could hold weights (larger matters more) "
                    f'or ranks (1 matters most); give --columns "w={title}" to use it as weights, '
                    "or --columns w=none to leave it out"
                )

    def _name_column(self, taken: set[int]) -> int | None:
        if "name" in self.wanted or "name" in self.found:
            indices = self.found.get("name", [])
            unique = (i for i in indices if len(set(self.column(i).cells) - {""}) == len(self.rows))
            return next(unique, indices[0] if indices else None)
        # Failing a known heading, names are what the table starts with.
        known = taken.union(*self.found.values())
        for index in range(min(taken)):
            cells = self.column(index).cells
            if index not in known and "" not in cells and len(set(cells)) == len(cells):
                return index
        return None

    def _completed(self, index: int, role: str) -> Column:
        column = self.column(index)
        if role not in ("p", "d") or index + 1 not in self._companions:
            return column
        return joined(column, self.column(index + 1))

    def _unused(self, used: set[int]) -> list[str]:
        used = used.union(self._companions, self.found.get("instance", []))
        titles = [title for i, title in enumerate(self.titles) if title != "" and i not in used]
        return [f"Not used: {listing(titles)}."] if titles else []

    def _doubts(self, chosen: dict[str, int]) -> list[str]:
        doubts = [
            f"took {quoted(self._title(chosen[role]))} for the {ROLE_NAMES[role]}; "
            f"--columns {role}=HEADING names another column"
            for role in "pd"
            if role not in self.wanted and read_heading(self._title(chosen[role])).loose
        ]
        reasons = {
            "unmodelled": "it is not modelled; jobs are all ready at the start and need no set-up",
            "machine": "all jobs are scheduled on one machine",
            "priority": "only numeric weights are modelled",
            "worth": "if it holds the weights, name it with --columns w=HEADING",
        }
        for role, reason in reasons.items():
            for index in self.found.get(role, []):
                varies = len(set(self.column(index).cells)) > 1
                if role == "unmodelled" or (
                    varies and (role == "machine" or "w" not in chosen | self.wanted)
                ):
                    doubts.append(f"ignored {quoted(self._title(index))}: {reason}")
        return doubts


def columns_used(columns: dict[str, Column]) -> str:
    used = (
        f"{name} from {columns[role].name}" for role, name in ROLE_NAMES.items() if role in columns
    )
    return f"Read {', '.join(used)}."
