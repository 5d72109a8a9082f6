"""What all figures share. Places are fixed in inches, as automatic layout would double the drawing time."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, NullLocator

from regfreq.report import palette, wording
from regfreq.report.figures import encoding
from regfreq.report.figures.lettering import DOTS_PER_INCH, LINE, Columns, Label, Legend, Scales, in_columns
from regfreq.report.figures.scales import inches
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
_STYLE: dict[Any, Any] = {
    "font.size": 7.5,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "text.parse_math": False,  # a $ in a name is a dollar sign
    "text.color": palette.INK,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titley": 1.0,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-99, 99),  # `Scales` has no place for a power of ten
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "lines.linewidth": 1.1,
    "svg.fonttype": "none",
    "svg.hashsalt": "regfreq",
}


@contextmanager
def house_style() -> Iterator[None]:
    """Starts from Matplotlib's defaults, so that a user's matplotlibrc cannot upset the fixed layout."""
    defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    with matplotlib.rc_context(defaults | _STYLE), warnings.catch_warnings():
        # A script that the font lacks shows as boxes in the PNG, and as itself in the SVG.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def new_figure(height: float, simulated: bool, title: str = "", subtitle: str = "") -> Figure:
    figure = Figure(figsize=(WIDTH, round(height * DOTS_PER_INCH) / DOTS_PER_INCH), dpi=DOTS_PER_INCH)
    figure.texts += [
        write(figure, 0.1, height - 0.2, title, size=9, weight="bold"),
        write(figure, 0.1, height - 0.37, subtitle),
    ]
    if simulated:
        style = {"ha": "right", "color": "#b34700", "weight": "bold"}
        figure.texts.append(write(figure, WIDTH - 0.1, height - 0.18, wording.SIMULATED, **style))
    return figure


def write(figure: Figure, x: float, y: float, text: str, **style: Any) -> Label:
    """For `figure.texts`. The place is in inches."""
    return Label(x, y, text, transform=figure.dpi_scale_trans, figure=figure, **style)


def set_titles(figure: Figure, title: str, subtitle: str) -> None:
    figure.texts[0].set_text(title)
    figure.texts[1].set_text(subtitle)


def wrapped(text: str, most_lines: int) -> str:
    """In lines that fit across a figure."""
    label, lines = Label(), [""]
    used, space = 0.0, label.inches("l l") - label.inches("ll")
    for word in wording.printable(text, 200 * most_lines).split():
        used += (width := label.inches(word) + 1.25 * space)
        if used > WIDTH - 0.3 and lines[-1]:
            lines, used = [*lines, ""], width
        lines[-1] += f"{word} "
    return "\n".join(line.rstrip() for line in lines[:most_lines]) + "…" * (len(lines) > most_lines)


def panel(figure: Figure, box: Sequence[float], xlabel: str, ylabel: str, label_gap: float = 0.36) -> Axes:
    """`box` is left, bottom, width and height in inches."""
    left, bottom, width, height = box
    tall = figure.get_figheight()
    axes = figure.add_axes((left / WIDTH, bottom / tall, width / WIDTH, height / tall))
    axes.set(xlabel=xlabel, ylabel=ylabel, autoscale_on=False)
    axes.patch.set_visible(False)
    axes.add_artist(Scales(axes, label_gap))
    _even_ticks(axes)
    return axes


def _even_ticks(axes: Axes) -> None:
    for axis, length, fewest in zip((axes.xaxis, axes.yaxis), inches(axes), (5, 7), strict=True):
        axis.set_major_locator(MaxNLocator(max(fewest, round(1.8 * length)), steps=[1, 2, 5, 10]))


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


def legend_height(keys: Sequence[Line2D]) -> float:
    return 0.1 + LINE * max(map(len, in_columns(keys, WIDTH).values()), default=0)


def legend_below(figure: Figure, keys: Sequence[Line2D], height: float | None = None) -> None:
    """In place of an earlier one. It starts `height` inches above the lower edge."""
    fixed_legend(figure, in_columns(keys, WIDTH), legend_height(keys) if height is None else height)


def fixed_legend(figure: Figure, columns: Columns, height: float) -> None:
    figure.artists.clear()
    figure.add_artist(Legend(columns, height - 0.1, figure.dpi_scale_trans))


def wipe(axes: Axes) -> None:
    """Leaves nothing of the last drawing, so that a file is the same whatever was drawn before it."""
    for artist in [*axes.lines, *axes.collections, *axes.texts]:
        artist.remove()
    axes.containers.clear()
    _even_ticks(axes)


def say(axes: Axes, message: str) -> None:
    axes.text(0.5, 0.5, message, transform=axes.transAxes, ha="center", va="center", color=palette.GREY)


def blank(axes: Axes, message: str) -> None:
    """A panel with nothing to show."""
    say(axes, message)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(NullLocator())


def heading(axes: Axes, text: str) -> None:
    above = 1 + (0.07 + LINE * text.count("\n")) / inches(axes)[1]
    axes.add_artist(Label(0, above, text, transform=axes.transAxes))


def save(figure: Figure, stem: Path) -> None:
    for suffix, encoded in ((".png", encoding.png), (".svg", encoding.svg)):
        with files.atomic(stem.with_name(stem.name + suffix)) as partial:
            partial.write_bytes(encoded(figure))
