"""Figures: a grid of panels in one style, as SVG."""

import io
import math
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from sweep.report.blocks import Chart
from sweep.safe_text import printable

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222", "#999999")
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "report",
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.titley": 1.0,
    "axes.prop_cycle": mpl.rcsetup.cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 7),
    "lines.markersize": 4,
    "lines.linewidth": 1.4,
}
# In inches. Fixed margins draw several times faster than a layout engine.
_WIDTH, _WIDEST_PANEL, _LEFT, _RIGHT, _TOP, _BOTTOM, _LEGEND_ROW = (
    10.6,
    4.6,
    0.8,
    0.1,
    0.3,
    0.5,
    0.2,
)


def chart(
    caption: str, panels: Sequence[Callable[[Axes], object]], columns: int = 3, height: float = 2.7
) -> Chart:
    """Each of `panels` draws on its own axes. Whatever they label shares one legend."""
    columns = min(columns, len(panels))
    rows = math.ceil(len(panels) / columns)
    width = min(_WIDTH / columns, _WIDEST_PANEL)
    buffer = io.BytesIO()
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=(width * columns, height * rows))
        for draw in panels:
            draw(figure.add_axes((0, 0, 1, 1)))
        figure.set_figheight(height * rows + _add_legend(figure))
        for index, axes in enumerate(figure.axes[: len(panels)]):
            row, column = divmod(index, columns)
            _place(figure, axes, column * width, (rows - 1 - row) * height, width, height)
        FigureCanvasSVG(figure).print_svg(buffer, metadata=dict.fromkeys(["Date", "Creator"]))
    return Chart(buffer.getvalue(), caption)


def label(text: object, longest: int = 48) -> str:
    """Any text as a label. A legend would drop one that begins with an underscore."""
    shown = printable(str(text))
    half = longest // 2
    shown = shown if len(shown) <= longest else f"{shown[: half - 1]}…{shown[-half:]}"
    return f" {shown}" if shown.startswith("_") else shown


def _place(figure: Figure, axes: Axes, x: float, y: float, width: float, height: float) -> None:
    across, up = figure.get_size_inches()
    size = (width - _LEFT - _RIGHT) / across, (height - _TOP - _BOTTOM) / up
    axes.set_position(((x + _LEFT) / across, (y + _BOTTOM) / up, *size))


def _add_legend(figure: Figure) -> float:
    """Returns the height that it needs."""
    entries = {
        name: handle
        for axes in figure.axes
        for handle, name in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if not entries:
        return 0
    entry_width = 0.6 + 0.07 * max(map(len, entries))
    columns = max(1, int((figure.get_figwidth() - 0.3) / entry_width))
    figure.legend(entries.values(), entries, loc="upper left", ncols=columns, frameon=False)
    return 0.1 + _LEGEND_ROW * math.ceil(len(entries) / columns)
