"""The backdrop of an L-moment ratio diagram: the candidates' curves and the two-parameter points."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from regfreq.report import curves, palette
from regfreq.report.figures import canvas, scales
from regfreq.report.figures.lettering import Label

DISCORDANT = canvas.dots(palette.VERMILION, "o", 7, hollow=True)


class Backdrop:
    def __init__(self, trim: tuple[int, int], coloured: bool = True) -> None:
        """Not `coloured` where colour stands for regions."""
        self._strokes = {
            name: canvas.stroke((colour if coloured else palette.INK, dashes), lw=1.1 if coloured else 0.8)
            for name, (colour, dashes) in palette.FAMILY_STROKES.items()
        }
        self._curves, self._points = curves.diagram_curves(trim), curves.diagram_points(trim)

    def keys(self) -> list[Line2D]:
        return [canvas.key(name.upper(), **self._strokes[name]) for name in self._curves]

    def draw(self, axes: Axes, t3: np.ndarray, t4: np.ndarray, whole: bool = False) -> None:
        """Frames the sites (t3, t4) with the curves near them, or with every two-parameter point as well."""
        corners = np.array(list(self._points.values()) if whole else np.empty((0, 2)))
        near = [np.interp(t3.mean(), curves.DIAGRAM_T3, curve) for curve in self._curves.values()]
        left, right = scales.padded(np.append(t3, corners[:, 0]), 0.25)
        low, high = scales.padded(np.concatenate([t4, corners[:, 1], near]), 0.2)
        axes.set(xlim=(left, right), ylim=(low, high))
        for name, curve in self._curves.items():
            axes.plot(curves.DIAGRAM_T3, curve, zorder=3, **self._strokes[name])
        for name, (x, y) in self._points.items():
            shares = np.array([(x - left) / (right - left), (y - low) / (high - low)])
            if (np.abs(shares - 0.5) < 0.47).all():  # clear of the edges
                axes.plot(x, y, "s", ms=7.5, mfc="white", mec=palette.INK, mew=0.6, zorder=4)
                axes.add_artist(Label(x, y, name[0], size=5.5, ha="center", va="center_baseline", zorder=5))

    def initials(self) -> str:
        return ", ".join(f"{name[0]} {name}" for name in self._points)
