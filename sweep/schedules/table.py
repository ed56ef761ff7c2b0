"""A schedule as text. Laid out by hand: rich's tables are too slow for 100,000 rows."""

import os
import sys
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from rich.cells import cell_len

from solvers.core.errors import counted
from sweep.common.safe_text import printable
from sweep.schedules import wording
from sweep.schedules.schedule import Schedule
from sweep.schedules.timetable import Amount

_HEADINGS = {
    "job": "job",
    "step": "step",
    "family": "family",
    "release_date": "release",
    "setup_time": "set-up",
    "start": "start",
    "finish": "finish",
    "lag": "lag",
    "fixed_start": "fixed",
    "due_date": "due",
    "tardiness": "tardiness",
    "flow_time": "flow time",
    "weight": "weight",
    "weighted_tardiness": "weighted",
}
_WIDEST_NAME = 80
_MOST_SPANS = 2
# A terminal gets only the ends of a longer list. A pipe or file gets all of it.
_MOST_ROWS, _END_ROWS = 500, 20
_BOLD, _DIM, _RED = "1", "2", "31"


def table(schedule: Schedule) -> str:
    """Write a schedule as text: each machine's work in turn, and then the summing up."""
    solution = schedule.solution
    method = f"Method {wording.method_label(schedule)}, {_seconds(schedule)}"
    sentences = [
        wording.gain(schedule),
        wording.outlook(schedule),
        f"{wording.lateness(schedule)}. {method}",
    ]
    lines = [
        _styled(printable(schedule.name), _BOLD),
        *(_styled(printable(note), _DIM) for note in schedule.jobs.notes),
        "",
        *_body(schedule),
        *_downtime(schedule),
        "",
        _styled(f"{wording.verdict(schedule)}.", _BOLD),
        *(f"{sentence}." for sentence in sentences if sentence),
    ]
    if solution.remark:
        lines.append(solution.remark)
    if solution.program:
        lines.append(f"Evolved program: {solution.program}")
    return "\n".join(lines)


def summary_line(schedule: Schedule, name_width: int) -> str:
    """Write the line that `--summary` prints."""
    details = [
        wording.method_label(schedule),
        _seconds(schedule),
        wording.nearness(schedule),
        wording.caveat(schedule),
    ]
    return (
        f"{printable(schedule.name):<{name_width}}  {wording.figure(schedule.value):>12}  "
        f"{'optimal' if schedule.optimal else 'not proved':<10}  {', '.join(filter(None, details))}"
    )


def _seconds(schedule: Schedule) -> str:
    return f"{schedule.solution.seconds:.2f} s"


def _body(schedule: Schedule) -> list[str]:
    queues = schedule.rows_by_machine.values()
    rows = [row for queue in queues for row in queue]
    places = [place for queue in queues for place in range(1, len(queue) + 1)]
    left_out = len(rows) - 2 * _END_ROWS if len(rows) > _MOST_ROWS and sys.stdout.isatty() else 0
    if left_out:
        del rows[_END_ROWS:-_END_ROWS], places[_END_ROWS:-_END_ROWS]
    header, *lines = _lines(schedule, rows, places)
    if _in_colour():
        late = (schedule.late[row] for row in rows)
        lines = [
            _styled(line, _RED) if red else line for line, red in zip(lines, late, strict=True)
        ]
    if schedule.has_machines:
        lines[1:] = [
            ("\n" if k == 1 else "") + line for line, k in zip(lines[1:], places[1:], strict=True)
        ]
    if left_out:
        what = "operations" if schedule.has_steps else "jobs"
        gap = f"... {left_out:,} more {what}; --output FILE saves them all"
        lines.insert(_END_ROWS, _styled(gap, _DIM))
    return [_styled(header, _BOLD), *lines]


def _downtime(schedule: Schedule) -> list[str]:
    """Write a line for each machine that is down during the plan."""
    if not schedule.downtime:
        return []
    shown = schedule.downtime | schedule.downtime_on_calendar
    dated = bool(schedule.downtime_on_calendar)
    spans = defaultdict(list)
    rows = zip(
        shown["machine"], _cells(shown["start"], dated), _cells(shown["finish"], dated), strict=True
    )
    for machine, start, finish in rows:
        spans[machine].append(f"from {start} to {finish}")
    lines = [""]
    for machine, periods in spans.items():
        text = f"{printable(machine)} is down {', '.join(periods[:_MOST_SPANS])}"
        if len(periods) > _MOST_SPANS:
            text += f", and {counted(len(periods) - _MOST_SPANS, 'more time')}"
        lines.append(_styled(f"{text}.", _DIM))
    return lines


def _lines(schedule: Schedule, rows: Sequence[int], places: Sequence[int]) -> list[str]:
    def column(name: str, heading: str) -> list[str]:
        whole = schedule.shown[name]
        values = [whole[row] for row in rows]
        if name in schedule.labels:
            return _left([heading, *(printable(str(label)) for label in values)])
        cells = _cells(values, are_moments=name in schedule.calendar)
        if name == "release_date" and all(cell.endswith(" 00:00") for cell in cells):
            cells = [cell.removesuffix(" 00:00") for cell in cells]
        return _right([heading, *cells])

    columns = [column("machine", "machine")] if schedule.has_machines else []
    columns.append(_right(["#", *map(str, places)]))
    columns += [column(*each) for each in _HEADINGS.items() if each[0] in schedule.shown]
    return ["  ".join(line).rstrip() for line in zip(*columns, strict=True)]


def _cells(values: list[Any], are_moments: bool) -> list[str]:
    known = [value for value in values if value is not None]
    texts = wording.moment_texts(known) if are_moments else _figures(known)
    if len(known) == len(values):
        return texts
    text = iter(texts)
    return ["" if value is None else next(text) for value in values]


def _figures(amounts: list[Amount]) -> list[str]:
    decimals = wording.decimals_for(amounts)
    return [f"{amount:.{decimals}f}" if decimals else str(amount) for amount in amounts]


def _right(cells: list[str]) -> list[str]:
    width = max(map(len, cells))
    return [cell.rjust(width) for cell in cells]


def _left(cells: list[str]) -> list[str]:
    """Align cells on the left.

    One very long name overhangs, so that it neither is cut nor widens every row.
    """
    widths = [len(cell) if cell.isascii() else cell_len(cell) for cell in cells]
    width = max(each for each in widths if each <= _WIDEST_NAME)
    return [cell + " " * (width - used) for cell, used in zip(cells, widths, strict=True)]


def _in_colour() -> bool:
    return sys.stdout.isatty() and not os.getenv("NO_COLOR") and os.getenv("TERM") != "dumb"


def _styled(text: str, style: str) -> str:
    return f"\x1b[{style}m{text}\x1b[0m" if _in_colour() else text
