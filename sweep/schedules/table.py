"""A schedule as text. Laid out by hand: rich's tables are too slow for 100,000 rows."""

import os
import sys
from collections.abc import Sequence
from datetime import datetime, time

from rich.cells import cell_len

from sweep.common.safe_text import printable
from sweep.schedules.schedule import Amount, Schedule
from sweep.schedules.wording import decimals_for, figure, gain, lateness, method_label, verdict

_HEADINGS = {
    "start": "start",
    "finish": "finish",
    "due_date": "due",
    "tardiness": "tardiness",
    "weight": "weight",
    "weighted_tardiness": "weighted",
}
_WIDEST_NAME = 80
# A terminal gets only the ends of a longer list. A pipe or file gets all of it.
_MOST_ROWS, _END_ROWS = 500, 20
_BOLD, _DIM, _RED = "1", "2", "31"


def table(schedule: Schedule) -> str:
    n = schedule.jobs.instance.n
    shortened = n > _MOST_ROWS and sys.stdout.isatty()
    shown = [*range(_END_ROWS), *range(n - _END_ROWS, n)] if shortened else range(n)
    header, *rows = _rows(schedule, shown)
    tardiness = schedule.columns["tardiness"]
    if _in_colour():
        rows = [
            _styled(row, _RED) if tardiness[i] else row for i, row in zip(shown, rows, strict=True)
        ]
    if shortened:
        gap = f"... {n - len(shown):,} more jobs; --output FILE saves them all"
        rows.insert(_END_ROWS, _styled(gap, _DIM))
    program = schedule.solution.program
    return "\n".join(
        [
            _styled(printable(schedule.name), _BOLD),
            *(_styled(printable(note), _DIM) for note in schedule.jobs.notes),
            "",
            _styled(header, _BOLD),
            *rows,
            "",
            _styled(f"{verdict(schedule)}.", _BOLD),
            f"{gain(schedule)}.",
            f"{lateness(schedule)}. Method {method_label(schedule)}, {_seconds(schedule)}.",
            *([f"Evolved program: {program}"] if program else []),
        ]
    )


def summary_line(schedule: Schedule, name_width: int) -> str:
    return (
        f"{printable(schedule.name):<{name_width}}  {figure(schedule.total_tardiness):>12}  "
        f"{'optimal' if schedule.optimal else 'not proved':<10}  "
        f"{method_label(schedule)}, {_seconds(schedule)}"
    )


def _seconds(schedule: Schedule) -> str:
    return f"{schedule.solution.seconds:.2f} s"


def _rows(schedule: Schedule, shown: Sequence[int]) -> list[str]:
    names = [printable(schedule.sequence[position]) for position in shown]
    columns = [_right(["#", *(str(position + 1) for position in shown)]), _left(["job", *names])]
    for name in list(_HEADINGS)[: None if schedule.has_weights else -2]:
        if moments := schedule.calendar.get(name):
            cells = _moments([moments[position] for position in shown])
        else:
            cells = _figures([schedule.columns[name][position] for position in shown])
        columns.append(_right([_HEADINGS[name], *cells]))
    return ["  ".join(row) for row in zip(*columns, strict=True)]


def _figures(amounts: list[Amount]) -> list[str]:
    decimals = decimals_for(amounts)
    return [f"{amount:.{decimals}f}" if decimals else str(amount) for amount in amounts]


def _moments(moments: list[datetime | time]) -> list[str]:
    precision = "seconds" if any(moment.second for moment in moments) else "minutes"
    return [moment.isoformat(timespec=precision).replace("T", " ") for moment in moments]


def _right(cells: list[str]) -> list[str]:
    width = max(map(len, cells))
    return [cell.rjust(width) for cell in cells]


def _left(cells: list[str]) -> list[str]:
    """One very long name overhangs, so that it neither is cut nor widens every row."""
    widths = [len(cell) if cell.isascii() else cell_len(cell) for cell in cells]
    width = max(each for each in widths if each <= _WIDEST_NAME)
    return [cell + " " * (width - own) for cell, own in zip(cells, widths, strict=True)]


def _in_colour() -> bool:
    return sys.stdout.isatty() and not os.getenv("NO_COLOR") and os.getenv("TERM") != "dumb"


def _styled(text: str, style: str) -> str:
    return f"\x1b[{style}m{text}\x1b[0m" if _in_colour() else text
