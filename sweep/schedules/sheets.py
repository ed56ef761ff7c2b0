"""Schedules as CSV and xlsx: a row per job or operation, which `tardy solve` can read again."""

import csv
import io
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from sweep.common.safe_text import printable, spreadsheet_text
from sweep.schedules.json_output import summary
from sweep.schedules.schedule import Schedule
from sweep.schedules.wording import caveat, method_label

Columns = dict[str, list[Any]]

_COLUMNS = (
    "job step machine processing_time start finish due_date tardiness weight weighted_tardiness "
    "flow_time release_date family setup_time setup_start lag fixed_start"
)
# For the person at the machine. Without processing times, it is not read as a list of its own.
_MACHINE_COLUMNS = "job step family setup_start start finish due_date tardiness"
_SUMMARY = (
    "instance n method total_tardiness optimal edd_total_tardiness unit objective value bound"
)


def as_csv(schedules: Sequence[Schedule]) -> bytes:
    """Write the schedules as one CSV table."""
    columns = _whole(schedules)
    cells = (
        [spreadsheet_text(printable(cell)) if isinstance(cell, str) else cell for cell in column]
        for column in columns.values()
    )
    buffer = io.StringIO()
    csv.writer(buffer).writerows([columns, *zip(*cells, strict=True)])
    text = buffer.getvalue()
    # Without the mark, Excel takes UTF-8 for the local code page.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def as_xlsx(schedules: Sequence[Schedule]) -> bytes:
    """Write the schedules as a workbook, with a summary and a sheet for each machine."""
    from sweep.schedules.xlsx import workbook  # XlsxWriter takes a while to import

    sheets = [("schedule", _whole(schedules)), ("summary", _summary(schedules))]
    if downtime := _downtime(schedules):
        sheets.append(("downtime", downtime))
    return workbook([*sheets, *_by_machine(schedules)])


def _whole(schedules: Sequence[Schedule]) -> Columns:
    parts = [(schedule, range(len(schedule.job_of_row))) for schedule in schedules]
    return _joined(parts, _COLUMNS)


def _downtime(schedules: Sequence[Schedule]) -> Columns:
    columns: Columns = defaultdict(list)
    for schedule in schedules:
        for name, cells in (schedule.downtime | schedule.downtime_on_calendar).items():
            columns[name] += cells
        if len(schedules) > 1 and schedule.downtime:
            columns["instance"] += [schedule.name] * len(schedule.downtime["machine"])
    return columns


def _by_machine(schedules: Sequence[Schedule]) -> list[tuple[str, Columns]]:
    parts = defaultdict(list)
    for schedule in schedules:
        if not schedule.has_machines:
            continue
        for machine, rows in schedule.rows_by_machine.items():
            parts[f"machine {machine}" if machine.isdigit() else machine].append((schedule, rows))
    sheets = [(title, _joined(queues, _MACHINE_COLUMNS)) for title, queues in parts.items()]
    if len(schedules) == 1:
        for _, columns in sheets:
            del columns["instance"]
    return sheets


def _joined(parts: Sequence[tuple[Schedule, Sequence[int]]], names: str) -> Columns:
    """Join these rows of these schedules, in the named columns that any of them shows."""
    shown = [name for name in names.split() if any(name in each.shown for each, _ in parts)]
    columns: Columns = {name: [] for name in ("instance", "position", *shown)}
    for schedule, rows in parts:
        columns["instance"] += [schedule.name] * len(rows)
        columns["position"] += range(1, len(rows) + 1)
        available = schedule.labels | schedule.columns | schedule.calendar
        for name in shown:
            column = available.get(name)
            columns[name] += [column[row] for row in rows] if column else [None] * len(rows)
    return columns


def _summary(schedules: Sequence[Schedule]) -> Columns:
    rows = [summary(schedule) | {"method": method_label(schedule)} for schedule in schedules]
    columns = {name: [row[name] for row in rows] for name in _SUMMARY.split()}
    if any(row["in_doubt"] for row in rows):
        columns["caveat"] = [caveat(schedule) for schedule in schedules]
    return columns
