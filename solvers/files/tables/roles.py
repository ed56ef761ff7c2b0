"""Settles which column plays which role."""

from collections.abc import Sequence

from solvers.core.errors import InputError, require
from solvers.files.grid import Column, Grid, cell_at, filled, is_value, quoted, text_of
from solvers.files.headings.header import unknown_heading
from solvers.files.headings.meaning import ROLE_KEYS, ROLE_NAMES
from solvers.files.options import Options
from solvers.files.table import Table
from solvers.files.tables.body import Body
from solvers.files.tables.companions import completes, joined
from solvers.files.tables.contents import is_date, is_time
from solvers.files.tables.piecework import counts_pieces, includes_setup, is_done, is_rate
from solvers.files.tables.routing import agrees_within, find_routing

_TIMES = ("p", "d", "r", "setup", "lag", "fixed_start")
# A heading of one of these roles may stand over the names as well: "Seq", "Pièce".
_MAY_NAME = ("step", "quantity", "per", "family", "place")


class Roles:
    """The columns under one header, over the rows that hold jobs."""

    def __init__(self, grid: Grid, body: Body, rows: Sequence[int], options: Options) -> None:
        self.grid, self.titles, self.rows = grid, body.titles, rows
        self.options, self.wanted, self.found = options, options.wanted, body.found
        self._columns: dict[int, Column] = {}
        for role, reference in self.wanted.items():
            # A list of operations may leave these to its sheet of orders.
            elsewhere = role in ("d", "w", "r", "quantity") and "step" in self.found and grid.label
            if isinstance(reference, str) and role not in self.found and not elsewhere:
                raise unknown_heading(grid, reference, self.titles)
        self._companions = {
            index + 1
            for role in _TIMES
            for index in self.found.get(role, [])
            if index + 1 < len(self.titles)
            and [index + 1] not in (self.found["p"], self.found.get("d"))
            and completes(self.column(index + 1), self.column(index))
        }
        self._routing = find_routing(
            grid.source, self.found, self.column, len(self.titles), options
        )

    def table(self) -> Table:
        """Choose a column for each role, and make the table."""
        chosen = self._chosen()
        columns = {role: self._completed(index, role) for role, index in chosen.items()}
        if self._routing:
            columns["name"] = self._routing.jobs
            columns.pop("job_part", None)
        used = {*chosen.values(), *self._companions, *self.found.get("instance", [])}
        width = max(len(self.titles), *map(len, map(self.grid.rows.__getitem__, self.rows)))
        spare = [index for index in range(width) if index not in used]
        table = Table(self.grid.source, columns, self.grid.label, self.grid.decimal_point)
        table.spare = lambda: [
            self.column(index)
            for index in spare
            if self._title(index) or any(self.column(index).cells)
        ]
        table.warnings += self.grid.warnings
        if routing := self._routing:
            table.warnings += routing.warnings
            table.has_options = "option" in columns or self.options.alternatives
            if routing.kept is not None:
                table.keep(routing.kept)
        return table

    def column(self, index: int) -> Column:
        """Return the column at this index, which is made only once."""
        if index not in self._columns:
            self._columns[index] = self.grid.column(index, self._title(index), self.rows)
        return self._columns[index]

    def _title(self, index: int) -> str:
        return text_of(cell_at(self.titles, index))

    def _chosen(self) -> dict[str, int]:
        route = self._routing.indices if self._routing else {}
        chosen = {role: self._only(role, self.found[role]) for role in "pdw" if role in self.found}
        if route or not self.options.needs_due_dates:  # a blank column is then no fault
            chosen = {
                role: index
                for role, index in chosen.items()
                if role == "p" or filled(self.column(index).cells)
            }
        optional = ["r", "setup", "fixed_start"]
        if route:
            optional.append("lag")
        for role in optional:
            if role not in self.options.ignored and (indices := self._holding_times(role)):
                chosen[role] = self._only(role, indices)
        if "family" in self.wanted and "family" in self.found:
            chosen["family"] = self.found["family"][0]
        chosen |= self._piecework(chosen["p"])
        require(
            len(set(chosen.values())) == len(chosen),
            f"{self.grid.source}: --columns gives one column two roles",
        )
        self._refuse_unexplained_priorities()
        name = route["name"] if route else self._name_column(set(chosen.values()))
        chosen |= route
        if name is not None:
            chosen["name"] = name
        return chosen

    def _only(self, role: str, indices: list[int]) -> int:
        """Return the one column for a role among these, or refuse to choose between real rivals."""
        indices = [index for index in indices if index not in self._companions] or indices
        if len(indices) == 1:
            return indices[0]
        # A blank column or a copy is no rival.
        used = [index for index in indices if set(self.column(index).cells) != {""}] or indices
        if self._routing and role in ("d", "w", "r"):  # the order's date, not each operation's
            jobs = self._routing.jobs
            used = [index for index in used if agrees_within(jobs, self.column(index))] or used
        if role == "quantity":
            used = [index for index in used if not is_done(self._title(index))] or used
        if all(self.column(index).cells == self.column(used[0]).cells for index in used):
            return used[0]
        raise self._which_of(role, used)

    def _which_of(self, role: str, used: list[int]) -> InputError:
        rivals = (f"{quoted(self._title(i))} ({self.grid.column_name(i)})" for i in used)
        each = "|".join(self._titles(used))
        return InputError(
            f"{self.grid.source}: the {ROLE_NAMES[role]} could be {' or '.join(rivals)}; choose by "
            f"heading or number, as in --columns {ROLE_KEYS.get(role, role)}={used[0] + 1}"
            + (f'; or, if each is a machine\'s, --columns "p={each}"' if role == "p" else "")
        )

    def _holding_times(self, role: str) -> list[int]:
        """Return the columns for an optional role whose cells do hold times."""
        indices = self.found.get(role, [])
        if role in self.wanted or not indices:
            return indices
        if role == "setup" and includes_setup(self._title(self.found["p"][0])):
            return []
        # Beside T, R is the generator's range of due dates.
        symbols = {"R"} if {"T", "TF"}.intersection(self.titles) else set()
        return [
            index
            for index in indices
            if not self.options.ignores(self._title(index))
            and self._title(index) not in symbols
            and any(
                is_time(cell) and not (role == "setup" and is_date(cell))
                for cell in set(self.column(index).cells)
            )
        ]

    def _piecework(self, p: int) -> dict[str, int]:
        quantities, per = self.found.get("quantity", []), self.found.get("per", [])
        titles = [self._title(index) for index in range(len(self.titles))]
        if (
            per
            and not counts_pieces(titles[per[0]], titles[p], titles)
            and "per" not in self.wanted
        ):
            per = []
        found = {"per": per[0]} if per and (quantities or "per" in self.wanted) else {}
        stated = found or "quantity" in self.wanted
        if quantities and (stated or is_rate(self._completed(p, "p"), self._titles(quantities))):
            found["quantity"] = self._only("quantity", quantities)
        return found

    def _titles(self, indices: list[int]) -> list[str]:
        return list(map(self._title, indices))

    def _refuse_unexplained_priorities(self) -> None:
        if "w" in self.found or "w" in self.wanted or not self.options.objective.weighted:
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
        known = taken.union(*(found for role, found in self.found.items() if role not in _MAY_NAME))
        numeric = {index for role in "pdw" for index in self.found.get(role, [])}
        first_value = min(taken & numeric)
        for index in range(first_value):
            cells = self.column(index).cells
            may_be_due = "d" not in self.found and is_date(cells[0])
            if index not in known and "" not in cells and len(set(cells)) == len(cells):
                return None if may_be_due else index
        return None

    def _completed(self, index: int, role: str) -> Column:
        column = self.column(index)
        if role not in _TIMES or index + 1 not in self._companions:
            return column
        return joined(column, self.column(index + 1))
