"""Labels, scales and legends that draw several times faster than Matplotlib's, by laying nothing out."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.ft2font import LoadFlags
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform, Transform

DOTS_PER_INCH, POINTS_AN_INCH = 240, 72
LINE = 0.14  # inches from one line of text to the next
_SMALL = 7
_BEFORE_THE_ANCHOR = {"left": 0, "center": 0.5, "right": 1}  # of a text's width
_ABOVE_THE_BASELINE = {"baseline": 0, "center_baseline": 0.36}  # of its size
_TICK_GAP = 3.5  # points
_KEY_LENGTH, _KEY_GAP = 0.24, 0.06  # inches

Columns = Mapping[float, Sequence[Line2D]]  # a legend's keys, by their left edge in inches


class Stamp(NamedTuple):
    """A line of text as ink, with its place against the start of the baseline. In dots."""

    ink: np.ndarray
    left: float
    descent: float
    width: float


def stamp(text: str, font: FontProperties) -> Stamp:
    """In the font that comes with Matplotlib, so that every machine draws the same."""
    return _stamp(text, font.get_weight(), font.get_size_in_points())


@lru_cache(2048)
def _stamp(text: str, weight: str | int, size: float) -> Stamp:
    font = get_font(findfont(FontProperties(family="DejaVu Sans", style="normal", weight=weight)))
    font.clear()
    font.set_size(size, DOTS_PER_INCH)
    font.set_text(text, 0, flags=LoadFlags.NO_HINTING)
    font.draw_glyphs_to_bitmap(antialiased=True)
    sizes = font.get_bitmap_offset()[0], font.get_descent(), font.get_width_height()[0]
    return Stamp(np.array(font.get_image()), *(size / 64 for size in sizes))


class Label(Text):
    """Plain lines of text, level or upright. The anchor is on the first line's baseline, or in its middle."""

    def __init__(self, x: float = 0, y: float = 0, text: str = "", **style: Any) -> None:
        super().__init__(x, y, text, rotation_mode="anchor", parse_math=False, **style)

    def inches(self, text: str) -> float:
        """The width that a line would take."""
        return stamp(text, self.get_fontproperties()).width / DOTS_PER_INCH

    def draw(self, renderer: Any) -> None:
        if not (text := self.get_text()):
            return
        font, angle, point = self.get_fontproperties(), self.get_rotation(), renderer.points_to_pixels(1)
        anchor_x, anchor_y = self.get_transform().transform(self.get_position())
        below = _ABOVE_THE_BASELINE[self.get_verticalalignment()] * font.get_size_in_points()
        pen = renderer.new_gc()
        pen.set_foreground(self.get_color())
        for line in text.split("\n"):
            back = _BEFORE_THE_ANCHOR[self.get_horizontalalignment()] * self.inches(line) * POINTS_AN_INCH
            right, up = (below, -back) if angle else (-back, -below)
            x, y = anchor_x + right * point, anchor_y + up * point
            y = renderer.get_canvas_width_height()[1] - y if renderer.flipy() else y
            renderer.draw_text(pen, x, y, line, font, angle, mtext=self)
            below += LINE * POINTS_AN_INCH
        pen.restore()


class Scales(Artist):
    """The grid, the tick labels and the names of both axes, in place of the axes' own."""

    zorder = 0.5

    def __init__(self, axes: Axes, label_gap: float) -> None:
        """`label_gap` is the inches between the left edge and the name of the y axis."""
        super().__init__()
        dots = IdentityTransform()
        self._panel, self._label_gap = axes, label_gap
        self._grid = Line2D([], [], color="#e6e9ec", linewidth=0.5, transform=dots, figure=axes.figure)
        self._grid.set(snap=True, solid_capstyle="butt")
        self._under = Label(size=_SMALL, ha="center", transform=dots)
        self._beside = Label(size=_SMALL, ha="right", va="center_baseline", transform=dots)
        self._x_name = Label(ha="center", transform=dots)
        self._y_name = Label(ha="center", rotation=90, transform=dots)
        axes.xaxis.set_visible(False)
        axes.yaxis.set_visible(False)

    def draw(self, renderer: Any) -> None:
        axes, point = self._panel, renderer.points_to_pixels(1)
        (left, bottom, right, top), inch = axes.bbox.extents, point * POINTS_AN_INCH
        across, up, lift = self._ticks(0), self._ticks(1), (np.nan, np.nan)
        lines = [[(x, bottom), (x, top), lift] for x, _ in across]
        lines += [[(left, y), (right, y), lift] for y, _ in up]
        self._grid.set_data(*np.reshape(lines, (-1, 2)).T)
        self._grid.draw(renderer)
        for label, x, y, text in [
            *((self._under, x, bottom - (_TICK_GAP + 0.76 * _SMALL) * point, text) for x, text in across),
            *((self._beside, left - _TICK_GAP * point, y, text) for y, text in up),
            (self._x_name, (left + right) / 2, bottom - 0.3 * inch, axes.get_xlabel()),
            (self._y_name, left - (self._label_gap + 0.02) * inch, (bottom + top) / 2, axes.get_ylabel()),
        ]:
            label.set_position((x, y))
            label.set_text(text)
            label.draw(renderer)

    def _ticks(self, dimension: int) -> list[tuple[float, str]]:
        axes = self._panel
        axis = (axes.xaxis, axes.yaxis)[dimension]
        values = np.asarray(axis.get_majorticklocs(), float)
        if not len(values):
            return []
        places = axes.transData.transform(np.column_stack([values, values]))[:, dimension]
        low, high = axes.bbox.get_points()[:, dimension]
        ticks = zip(places, axis.get_major_formatter().format_ticks(list(values)), strict=True)
        return [(place, text) for place, text in ticks if low - 0.01 <= place <= high + 0.01]


class Legend(Artist):
    """Keys downwards from `top`. In the units of `inches`."""

    def __init__(self, columns: Columns, top: float, inches: Transform) -> None:
        super().__init__()
        self._label = Label(size=_SMALL, va="center_baseline", transform=inches)
        self._entries = []
        for left, keys in columns.items():
            for row, key in enumerate(keys):
                y, joined = top - LINE * row, key.get_linestyle() != "None"
                x = left + _KEY_LENGTH * np.array([0, 0.5, 1] if joined else [0.5])
                mark = Line2D(x, [y] * len(x), markevery=[1] if joined else None)
                mark.update_from(key)
                mark.set(transform=inches, clip_on=False)
                self._entries.append((mark, (left + _KEY_LENGTH + _KEY_GAP, y), str(key.get_label())))

    def set_figure(self, fig: Any) -> None:
        super().set_figure(fig)
        for mark, _, _ in self._entries:
            mark.set_figure(fig)

    def draw(self, renderer: Any) -> None:
        for mark, place, text in self._entries:
            mark.draw(renderer)
            self._label.set_position(place)
            self._label.set_text(text)
            self._label.draw(renderer)


def in_columns(keys: Sequence[Line2D], width: float) -> Columns:
    """For a `Legend`: centred in so many inches, in the fewest rows that fit."""
    label = Label(size=_SMALL)
    widths = [label.inches(str(key.get_label())) + _KEY_LENGTH + _KEY_GAP + 0.14 for key in keys]
    for rows in range(1, len(keys) + 1):
        starts = range(0, len(keys), rows)
        edges = np.cumsum([0, *(max(widths[start : start + rows]) for start in starts)])
        if edges[-1] <= width - 0.1 or rows == len(keys):
            lefts = edges[:-1] + (width - edges[-1] + 0.14) / 2
            return {left: keys[start : start + rows] for left, start in zip(lefts, starts, strict=True)}
    return {}
