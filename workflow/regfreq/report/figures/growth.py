"""One region's growth curve, with its bounds and its pooled floods."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D

from regfreq.report import curves, palette, wording
from regfreq.report.curves import gumbel_variate
from regfreq.report.figures import canvas, scales
from regfreq.report.figures.lettering import POINTS_AN_INCH
from regfreq.report.observations import Observations
from regfreq.report.view import View

PERIOD_LABEL = "Return period (years)"
_POOLED = canvas.dots(palette.GREY, size=1.8)
_GEV, _SELECTED = canvas.stroke(palette.FAMILY_STROKES["gev"]), canvas.stroke(palette.SELECTED_STROKE)
CURVE_BAND, SITE_BAND = "#9cc8e3", "#dcebf5"


def growth_label(results: View) -> str:
    return f"Growth factor (multiple of the {results.config.index_flood})"


def band(axes: Axes, periods: pd.Series, lower: pd.Series, upper: pd.Series, colour: str) -> None:
    """A bar, where there is only one return period to span."""
    x = gumbel_variate(periods.to_numpy(float))
    if len(x) == 1:
        axes.vlines(x, lower, upper, color=colour, linewidth=6, zorder=1)
    else:
        edge = np.column_stack([np.append(x, x[::-1]), np.append(lower, np.asarray(upper)[::-1])])
        shape = PolyCollection([edge[np.isfinite(edge[:, 1])]], facecolors=colour, linewidths=0, zorder=1)
        axes.add_collection(shape, autolim=False)


def band_key(label: str, colour: str) -> Line2D:
    return canvas.key(label, color=colour, linewidth=6, solid_capstyle="butt")


def thinned(x: np.ndarray, y: np.ndarray, cell: tuple[float, float]) -> tuple[np.ndarray, np.ndarray]:
    """One point of each cell: the others would hide behind it, and only swell the file."""
    kept = np.unique(np.round(x / cell[0]) + 1j * np.round(y / cell[1]), return_index=True)[1]
    return x[kept], y[kept]


class GrowthPanel:
    def __init__(self, results: View) -> None:
        self._results, self._observations = results, Observations(results)
        self._periods, self._curves = curves.curve_periods(results), curves.growth_curves(results)

    def keys(self) -> list[Line2D]:
        level = wording.percent(self._results.config.confidence)
        return [
            canvas.key("GEV growth curve", **_GEV),
            canvas.key("Selected, if not the GEV", **_SELECTED),
            band_key(f"{level} bounds, the curve", CURVE_BAND),
            band_key(f"{level} bounds, any site", SITE_BAND),
            *(
                [canvas.key(f"Pooled {wording.printable(self._results.words.many, 20)}", **_POOLED)]
                if self._results.has_records
                else []
            ),
        ]

    def draw(self, axes: Axes, region: str) -> None:
        periods, factors = self._observations.pooled(region)
        table = self._results.rows("growth_curves", "region", region)
        gev, fitted = table[table["distribution"] == "gev"], self._curves.get(region, {})
        if len(gev):
            band(axes, gev["return_period"], gev["site_lower"], gev["site_upper"], SITE_BAND)
            band(axes, gev["return_period"], gev["lower"], gev["upper"], CURVE_BAND)
        else:
            canvas.say(axes, "No growth curve\ncould be fitted")
        for family, curve in fitted.items():
            axes.plot(
                gumbel_variate(self._periods), curve, zorder=3, **(_GEV if family == "gev" else _SELECTED)
            )
        highest = np.concatenate([[1], factors, gev["site_upper"], *fitted.values()]).max()
        axes.set_ylim(0, 1.05 * highest)
        scales.frequency_axis(axes, self._periods[0], periods.max(initial=self._periods[-1]))
        across, up = scales.inches(axes) * POINTS_AN_INCH
        cell = (np.ptp(axes.get_xlim()) / across, highest / up)
        axes.plot(*thinned(gumbel_variate(periods), factors, cell), zorder=2, **_POOLED)
