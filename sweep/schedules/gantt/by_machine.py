"""Several machines: a row for each, with a colour per job in a job shop, or else per family."""

import colorsys
import math
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from rich.cells import cell_len

from solvers.core.arrays import Floats
from sweep.schedules.gantt import marks
from sweep.schedules.gantt.marks import INK, LATE, MOST_NAMED_ROWS, MOST_SHAPES
from sweep.schedules.gantt.time_axis import downtime_places, places
from sweep.schedules.schedule import Schedule

WIDTH = 13
_HALF, _STRIP = 0.34, 0.05
_FONT_SIZE = 7.5
# In inches.
_BESIDE_AXES, _CHARACTER, _LINE, _KEY_ROW = 2.5, 0.066, 0.12, 0.17
_MOST_KEYS = 40
# Steps of this size round the colour wheel keep any number of hues apart.
_GOLDEN = (math.sqrt(5) - 1) / 2
_BLUE = 0.57
_DOWN: dict[str, Any] = {"facecolor": "#555555", "alpha": 0.55, "linewidth": 0}


def height(schedule: Schedule) -> float:
    """Return the height of the panel, in inches."""
    return 1.3 + len(schedule.rows_by_machine) * _row_height(schedule)


def draw(axes: Axes, schedule: Schedule) -> list[Artist]:
    """Draw a schedule with a row per machine, and return the entries for the legend."""
    start, finish = places(schedule, "start"), places(schedule, "finish")
    queues, row = schedule.rows_by_machine, np.empty(len(start))
    for number, queue in enumerate(queues.values(), 1):
        row[queue] = number
    fills = _fills(axes, schedule)
    # The edge parts neighbours and keeps work of no length in sight, but would hide thin bars.
    edge = 0.4 if len(row) <= 150 * len(queues) else 0
    style = {"facecolor": fills, "edgecolor": INK, "linewidth": edge, "antialiased": bool(edge)}
    marks.bars(axes, start, finish, row, _HALF, gid="work", **style)
    legend = marks.draw_setups(axes, schedule, row, _HALF)
    legend += _draw_downtime(axes, schedule)
    if any(schedule.late):
        due = places(schedule, "due_date")
        over = np.array(schedule.late) & (finish > due)
        begin, below = np.maximum(start, due)[over], row[over] + _HALF + 1.4 * _STRIP
        marks.bars(axes, begin, finish[over], below, _STRIP, gid="overdue", color=LATE, linewidth=0)
        legend.append(Patch(color=LATE, label="work after the job's due date"))
    if len(row) <= MOST_SHAPES:
        _name_bars(axes, schedule, start, finish, row)
    axes.set_ylim(len(queues) + 0.6, 0.5)
    axes.margins(x=0.01)
    axes.set_ylabel("machine")
    if len(queues) <= MOST_NAMED_ROWS:
        axes.set_yticks(range(1, len(queues) + 1), map(marks.short, queues))
    return legend


def _draw_downtime(axes: Axes, schedule: Schedule) -> list[Artist]:
    """Draw the downtime over the work that it interrupts. Return its legend entry, if any."""
    if not schedule.downtime:
        return []
    numbers = {machine: number for number, machine in enumerate(schedule.rows_by_machine, 1)}
    row = np.array([numbers.get(machine, 0) for machine in schedule.downtime["machine"]], float)
    begin, end = downtime_places(schedule)
    marks.bars(axes, begin[row > 0], end[row > 0], row[row > 0], _HALF, gid="downtime", **_DOWN)
    return [Patch(label="down or closed", **_DOWN)]


def _row_height(schedule: Schedule) -> float:
    """Return the height of a machine's row, in inches."""
    rows = len(schedule.rows_by_machine)
    return min(0.8, max(0.16, 7 / rows)) if rows <= MOST_NAMED_ROWS else 7 / rows


def _fills(axes: Axes, schedule: Schedule) -> list[tuple[float, float, float]]:
    """Choose each bar's colour, and add a key to the colours if there is room."""
    kind = "job" if schedule.has_steps else "family"
    groups = schedule.labels.get(kind)
    if groups is None:
        return [_colour(0)]
    given = schedule.jobs.names if schedule.has_steps else groups
    colours = {group: _colour(number) for number, group in enumerate(dict.fromkeys(given))}
    rows = int((height(schedule) - 1.3) / _KEY_ROW)
    if len(colours) <= min(_MOST_KEYS, 2 * rows):
        axes.legend(
            [Patch(facecolor=colour, edgecolor=INK, linewidth=0.4) for colour in colours.values()],
            map(marks.short, colours),
            title=kind,
            loc="upper left",
            bbox_to_anchor=(1, 1),
            ncols=math.ceil(len(colours) / rows),
            fontsize=_FONT_SIZE,
            frameon=False,
        )
    return [colours[group] for group in groups]


def _colour(number: int) -> tuple[float, float, float]:
    """Return the colour of this number, light enough for black text."""
    lightness, saturation = ((0.78, 0.65), (0.66, 0.45), (0.88, 0.75))[number // 8 % 3]
    return colorsys.hls_to_rgb((_BLUE + number * _GOLDEN) % 1, lightness, saturation)


def _name_bars(axes: Axes, schedule: Schedule, start: Floats, finish: Floats, row: Floats) -> None:
    """Write each name along its bar, or else across it. One that fits neither way is left out."""
    widths = (finish - start) * (WIDTH - _BESIDE_AXES) / (finish.max() - start.min() or 1)
    tall = 2 * _HALF * _row_height(schedule)
    for names, x, y, wide in zip(_names(schedule), (start + finish) / 2, row, widths, strict=True):
        for name in names:
            length = cell_len(name) * _CHARACTER
            along, across = (length <= wide and tall >= 0.1), (length <= tall and wide >= _LINE)
            if along or across:
                turn = 0 if along else 90
                text = axes.text(
                    x, y, name, size=_FONT_SIZE, ha="center", va="center", rotation=turn
                )
                text.set_in_layout(False)
                break


def _names(schedule: Schedule) -> list[list[str]]:
    """List the names to try on each bar: its job and step, and then its job alone."""
    jobs = list(map(marks.short, schedule.labels["job"]))
    if "step" not in schedule.labels:
        return [[job] for job in jobs]
    steps = map(marks.short, schedule.labels["step"])
    return [[f"{job}/{step}", job] for job, step in zip(jobs, steps, strict=True)]
