"""What all figures share. Places are fixed in inches, as automatic layout would double the drawing time."""

import warnings
from collections.abc import Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator

from regfreq.report import outputs, palette, wording
from regfreq.report.curves import SHORTEST_PERIOD, gumbel_variate
from regfreq.storage import files

WIDTH = 7.1
MARKERS = {
    "circle": "o",
    "square": "s",
    "triangle": "^",
    "diamond": "D",
    "wedge": "v",
    "plus": "P",
    "star": "*",
    "cross": "X",
}
_DOTS_PER_INCH = 240
_PERIOD_TICKS = (2, 10, 100, 1e3, 1e4, 1e5, 1e6, 1.1, 5, 20, 50, 200, 500)  # the first have the right of way
_STYLE: dict[Any, Any] = {
    "font.size": 7.5,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "text.parse_math": False,  # a $ in a name is a dollar sign
    "text.color": palette.INK,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 7.5,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.titlepad": 4,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e6e9ec",
    "grid.linewidth": 0.5,
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "lines.linewidth": 1.1,
    "legend.frameon": False,
    "legend.fontsize": 7,
    "legend.columnspacing": 1.3,
    "legend.handlelength": 2.4,
    "legend.handletextpad": 0.5,
    "svg.fonttype": "none",
    "svg.hashsalt": "regfreq",
}


def house_style() -> AbstractContextManager[None]:
    """Starts from Matplotlib's defaults, so that a user's matplotlibrc cannot upset the fixed layout."""
    defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    return matplotlib.rc_context(defaults | _STYLE)


def new_figure(height: float, simulated: bool, title: str = "") -> Figure:
    figure = Figure(figsize=(WIDTH, height), dpi=_DOTS_PER_INCH)
    FigureCanvasAgg(figure)  # a canvas of its own keeps its pixels and text sizes from one save to the next
    set_title(figure, title)
    if simulated:
        place = (1 - 0.1 / WIDTH, 1 - 0.1 / height)
        figure.text(*place, wording.SIMULATED, ha="right", va="top", color="#b34700", weight="bold")
    return figure


def set_title(figure: Figure, title: str) -> None:
    figure.suptitle(
        title, x=0.1 / WIDTH, y=1 - 0.1 / figure.get_figheight(), ha="left", size=9, weight="bold"
    )


def subtitle(figure: Figure) -> Any:
    return figure.text(0.1 / WIDTH, 1 - 0.29 / figure.get_figheight(), "", va="top")


def panel(figure: Figure, box: Sequence[float], xlabel: str, ylabel: str, label_gap: float = 0.36) -> Axes:
    """`box` is left, bottom, width and height in inches."""
    left, bottom, width, height = box
    tall = figure.get_figheight()
    axes = figure.add_axes((left / WIDTH, bottom / tall, width / WIDTH, height / tall))
    axes.set(xlabel=xlabel, ylabel=ylabel)
    axes.xaxis.set_label_coords(0.5, -0.22 / height)
    axes.yaxis.set_label_coords(-label_gap / width, 0.5)
    for axis, length in ((axes.xaxis, width), (axes.yaxis, height)):
        axis.set_major_locator(
            MaxNLocator(max(5 if axis is axes.xaxis else 7, round(1.8 * length)), steps=[1, 2, 5, 10])
        )
    return axes


def with_thousands(axes: Axes) -> None:
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))


def frequency_axis(axes: Axes, shortest: float, longest: float) -> None:
    """Return periods on a Gumbel scale, with as many labels as have room."""
    low, high = gumbel_variate(np.array([min(shortest, SHORTEST_PERIOD), longest])) + np.array([-0.1, 0.25])
    per_inch = (high - low) / (axes.get_position().width * WIDTH)
    ticks: dict[float, str] = {}
    for period in _PERIOD_TICKS:
        place, label = float(gumbel_variate(period)), wording.period_label(period)
        gaps = [abs(place - other) / per_inch - 0.032 * len(label + text) for other, text in ticks.items()]
        if low <= place <= high and min(gaps, default=1) > 0.07:
            ticks[place] = label
    axes.set_xticks(sorted(ticks), [ticks[place] for place in sorted(ticks)])
    axes.set_xlim(low, high)


def padded(values: np.ndarray, least: float) -> tuple[float, float]:
    """Limits around the finite values, at least `least` apart."""
    low, high = np.nanmin(values), np.nanmax(values)
    margin = max(0.08 * (high - low), (least - (high - low)) / 2)
    return float(low - margin), float(high + margin)


def stroke(style: palette.Stroke, **more: Any) -> dict[str, Any]:
    colour, dashes = style
    return {"color": colour, "linestyle": (0, dashes) if dashes else "-", **more}


def dots(
    colour: str, marker: str = "o", size: float = 3.2, hollow: bool = False, **more: Any
) -> dict[str, Any]:
    face, edge = ("none", 0.9) if hollow else (colour, 0)
    size *= {"*": 1.5, "D": 0.85, "s": 0.9, "P": 1.15, "X": 1.15}.get(marker, 1)  # to look equally large
    return {"linestyle": "", "marker": marker, "ms": size, "mfc": face, "mec": colour, "mew": edge, **more}


def key(label: str, **style: Any) -> Line2D:
    return Line2D([], [], label=label, **style)


def legend_below(figure: Figure, keys: Sequence[Artist], columns: int) -> None:
    figure.legends.clear()
    labels = [str(artist.get_label()) for artist in keys]  # given apart, or a leading _ would hide an entry
    figure.legend(keys, labels, loc="lower center", ncols=columns, borderaxespad=0.3)


def fixed_legend(figure: Figure, columns: dict[float, list[Line2D]]) -> None:
    """Keys below the panels, by the left edge of their column in inches.

    For a figure that is drawn many times: a legend would work out its layout anew each time.
    """
    inches, rows = figure.dpi_scale_trans, max(map(len, columns.values()))
    for left, keys in columns.items():
        for row, mark in enumerate(keys):
            y = 0.14 * (rows - row)
            x = [left + 0.12] if mark.get_linestyle() == "None" else [left, left + 0.24]
            mark.set(data=(x, [y] * len(x)), transform=inches)
            figure.add_artist(mark)
            figure.text(left + 0.3, y, str(mark.get_label()), transform=inches, size=7, va="center_baseline")


def wipe(axes: Axes) -> None:
    """Removes the data and keeps the ticks, which take longest to make."""
    for artist in [*axes.lines, *axes.collections, *axes.texts]:
        artist.remove()
    axes.containers.clear()


def say(axes: Axes, message: str) -> None:
    axes.text(0.5, 0.5, message, transform=axes.transAxes, ha="center", va="center", color=palette.GREY)


def save(figure: Figure, stem: Path) -> None:
    for suffix in outputs.SUFFIXES:
        with files.atomic(stem.with_name(stem.name + suffix)) as partial, warnings.catch_warnings():
            # A script that the font lacks shows as boxes in the PNG, and as itself in the SVG.
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
            options: Any = (
                {"pil_kwargs": {"compress_level": 3}} if suffix == ".png" else {"metadata": {"Date": None}}
            )
            figure.savefig(partial, **options)
