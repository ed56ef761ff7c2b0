"""Schedules as CSV and xlsx: a row per job, which `tardy solve` can read again."""

import csv
import io
from collections.abc import Iterator, Sequence
from typing import Any

from sweep.common.safe_text import printable, spreadsheet_text
from sweep.schedules.schedule import Schedule
from sweep.schedules.wording import method_label

_TIMES = ("processing_time", "start", "finish", "due_date", "tardiness")
_WEIGHTS = ("weight", "weighted_tardiness")


def _job_rows(schedules: Sequence[Schedule]) -> Iterator[Sequence[Any]]:
    names = _TIMES + _WEIGHTS * any(schedule.has_weights for schedule in schedules)
    yield ("instance", "position", "job", *names)
    for schedule in schedules:
        columns: dict[str, Sequence[Any]] = {**schedule.columns, **schedule.calendar}
        jobs = zip(schedule.sequence, *(columns[name] for name in names), strict=True)
        for position, job in enumerate(jobs, 1):
            yield (schedule.name, position, *job)


def _summary_rows(schedules: Sequence[Schedule]) -> Iterator[Sequence[Any]]:
    names = ("instance", "n", "method", "total_tardiness", "optimal", "edd_total_tardiness", "unit")
    yield names
    for schedule in schedules:
        summary = schedule.as_json() | {"method": method_label(schedule)}
        yield [summary[name] for name in names]


def as_csv(schedules: Sequence[Schedule]) -> bytes:
    buffer = io.StringIO()
    csv.writer(buffer).writerows(
        [spreadsheet_text(printable(cell)) if isinstance(cell, str) else cell for cell in row]
        for row in _job_rows(schedules)
    )
    text = buffer.getvalue()
    # Without the mark, Excel takes UTF-8 for the local code page.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def as_xlsx(schedules: Sequence[Schedule]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    def text_cell(text: str) -> Any:
        cell = WriteOnlyCell(sheet, printable(text))
        cell.data_type = "s"  # or "=1+1" would be stored as a formula
        return cell

    book = Workbook(write_only=True)
    for title, rows in (("schedule", _job_rows(schedules)), ("summary", _summary_rows(schedules))):
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for letter in "ABCDEFGHIJ":
            sheet.column_dimensions[letter].width = 20
        for row in rows:
            sheet.append([text_cell(cell) if isinstance(cell, str) else cell for cell in row])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
