"""When each machine cannot work: its downtime, the time before it comes, and its closed hours."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from fractions import Fraction
from math import ceil

from solvers.core.errors import InputError, require
from solvers.core.working_time import WorkingTime
from solvers.files.grid import Column, is_nothing, quoted
from solvers.files.instances.labels import labels_of
from solvers.files.instances.machines import MachineNumbers
from solvers.files.options import Options
from solvers.files.table import Table
from solvers.files.times.calendar import ANY_DAY
from solvers.files.times.columns import Times
from solvers.files.times.hours import read_hours
from solvers.files.times.working import seconds_per
from solvers.files.values.durations import seconds_in
from solvers.files.values.numerals import Number

_WEEK = timedelta(days=7)
_A_MONDAY = datetime(2001, 1, 1)
_MOST_WEEKS = 520

Span = tuple[Number, Number]
Down = tuple[int, Number, Number]  # a machine, from when and until when


def listed_downtime(
    table: Table, numbers: MachineNumbers, values: Mapping[str, list[Number]], machines: int
) -> list[Down]:
    """Return the downtime that is listed, and the wait for each machine that comes later."""
    down: list[Down] = []
    if table.machines and "available_from" in values:
        rows = zip(
            labels_of(table.machines.columns["machine"]), values["available_from"], strict=True
        )
        for name, available in rows:
            if available:
                down += [
                    (machine, 0, available) for machine in numbers.of_machine(name, "a time is")
                ]
    columns = table.downtime.columns if table.downtime else {}
    if columns and "machine" not in columns and machines > 1:
        table.warnings.append("the downtime names no machines, so it was taken for all of them")
    for row, since in enumerate(values.get("down_from", [])):
        if "down_until" in values:
            until = values["down_until"][row]
        else:
            until = since + values["down_for"][row]
        if until < since:
            raise columns["down_until"].error(row, "a downtime cannot finish before it starts")
        if "machine" in columns and columns["machine"].cells[row] == "":
            raise columns["machine"].error(row, "the cell is empty; write all for every machine")
        if "machine" in columns:
            stopped = numbers.of_label(columns["machine"].cells[row], "downtime is")
        else:
            stopped = list(range(machines))
        down += [(machine, since, until) for machine in stopped]
    return down


class MachineHours:
    """The machines' own hours, which become downtime on the shop's clock."""

    def __init__(self, table: Table, column: Column, times: Times, options: Options) -> None:
        if not (times.start and times.unit) or times.start.date() == ANY_DAY:
            raise column.error(
                0,
                'machines with hours need --unit, and a --start such as "2026-03-02 08:00"',
            )
        self._table, self._column, self._shop = table, column, options.working_time
        self._start = times.start.replace(tzinfo=None)
        self._unit = seconds_per(times.unit, self._shop)
        texts = {text: row for row, text in enumerate(labels_of(column)) if not is_nothing(text)}
        self._hours = {text: self._read(text, row) for text, row in texts.items()}
        self._open = [self._open_in_a_week(self._hours[text], row) for text, row in texts.items()]

    def _read(self, text: str, row: int) -> WorkingTime:
        shifts = read_hours(text, f"{self._column.place(row)}, {self._column.name}")
        try:
            return WorkingTime(shifts)
        except InputError as error:
            raise self._column.error(row, str(error)) from None

    def _open_in_a_week(self, hours: WorkingTime, row: int) -> Fraction:
        """Return for how long a machine works in a week, within the shop's hours."""
        if self._shop is None:
            return Fraction(seconds_in(hours.week)) / self._unit
        shop, text = WorkingTime(self._shop.shifts), quoted(self._column.cells[row])
        closed = (shop.between(*each) for each in hours.breaks(_A_MONDAY, _A_MONDAY + _WEEK))
        week = shop.week - sum(closed, timedelta())
        if not week:
            raise self._column.error(row, f"{text} lies wholly outside the shop's --hours")
        if week < hours.week:
            self._table.warnings.append(
                f"a machine's hours {text} reach beyond --hours, but no work is done outside those"
            )
        return Fraction(seconds_in(week)) / self._unit

    def downtime(
        self, numbers: MachineNumbers, work: Number, latest: Number, steps: int
    ) -> tuple[list[Down], Number]:
        """Return the closed times, and until when they are listed.

        That is long enough for all `work` to follow the `latest` date on the machine that is open
        least, with a week's wait before each of a job's `steps`.
        """
        assert self._table.machines
        weeks = ceil((work + latest) / min(self._open, default=1)) + steps + 1
        days_off = len(self._shop.holidays) if self._shop else 0
        require(self._start.year < 9900, "--start is too late for the machines' hours")
        end = self._start + _WEEK * min(weeks + days_off, _MOST_WEEKS)
        closed = {text: self._closed(hours, end) for text, hours in self._hours.items()}
        rows = zip(
            labels_of(self._table.machines.columns["machine"]), labels_of(self._column), strict=True
        )
        down: list[Down] = []
        for name, text in rows:
            for machine in numbers.of_machine(name, "hours are"):
                down += [(machine, *span) for span in closed.get(text, [])]
        return down, self._time(end)

    def _closed(self, hours: WorkingTime, end: datetime) -> list[Span]:
        spans = ((self._time(a), self._time(b)) for a, b in hours.breaks(self._start, end))
        return [(since, until) for since, until in spans if since < until]

    def _time(self, moment: datetime) -> Number:
        since = self._shop.between(self._start, moment) if self._shop else moment - self._start
        return Fraction(seconds_in(since)) / self._unit
