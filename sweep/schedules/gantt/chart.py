"""The whole figure, with a panel for each schedule."""

import io
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from sweep.common.safe_text import printable
from sweep.schedules.gantt import by_job, by_machine
from sweep.schedules.gantt.time_axis import label_time
from sweep.schedules.schedule import Schedule
from sweep.schedules.wording import lateness, method_label, verdict

_STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "gantt",
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
}


def gantt(schedules: Sequence[Schedule], format: str) -> bytes:
    """Draw a panel for each schedule, as a PNG or SVG file's bytes."""
    kinds = [by_machine if schedule.has_machines else by_job for schedule in schedules]
    heights = [kind.height(schedule) for kind, schedule in zip(kinds, schedules, strict=True)]
    size = max(kind.WIDTH for kind in kinds), sum(heights) + 0.4
    buffer = io.BytesIO()
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=size, dpi=130, layout="constrained")
        panels = figure.subplots(len(schedules), squeeze=False, height_ratios=heights)
        legend: dict[object, Any] = {}
        for axes, kind, schedule in zip(panels.flat, kinds, schedules, strict=True):
            legend |= {mark.get_label(): mark for mark in kind.draw(axes, schedule)}
            label_time(axes, schedule)
            summary = f"{verdict(schedule)}; {lateness(schedule)}; method {method_label(schedule)}"
            axes.set_title(f"{printable(schedule.name)}\n{summary}", loc="left", fontsize=10)
        if marks := list(legend.values()):
            figure.legend(handles=marks, loc="outside lower center", ncols=8, frameon=False)
        figure.savefig(buffer, format=format, metadata={"Date": None} if format == "svg" else None)
    return buffer.getvalue()
