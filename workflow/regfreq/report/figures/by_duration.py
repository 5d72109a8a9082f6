"""How a region's ratios, heterogeneity and growth change with duration."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from regfreq.report import palette, wording
from regfreq.report.figures import canvas, scales
from regfreq.report.figures.idf import period_colours
from regfreq.report.figures.lettering import Legend
from regfreq.report.view import View

ROW_HEIGHT = 2.4
_MOST_PERIODS = 4
_JOINED: dict[str, Any] = {"marker": "o", "ms": 2.6, "mew": 0}
_RATIOS = {"t": (palette.INK, ()), "t3": (palette.INK, (3, 1.5))}
_LIMIT = canvas.stroke((palette.VERMILION, (5, 2)), linewidth=0.7)
_HETEROGENEOUS = 2


class DurationRow:
    """Three panels and their keys, at the foot of a figure."""

    def __init__(self, figure: Figure, results: View) -> None:
        self._results, self._colours = results, period_colours(results, _MOST_PERIODS)
        self._panels = [
            canvas.panel(figure, (0.56, 0.8, 1.72, 1.45), "", "Regional mean", 0.38),
            canvas.panel(figure, (2.88, 0.8, 1.68, 1.45), "", "Heterogeneity H1", 0.34),
            canvas.panel(figure, (5.1, 0.8, 1.85, 1.45), "", "Growth factor, GEV", 0.27),
        ]
        for axes in self._panels:
            scales.duration_axis(axes, results.durations)
        names = zip(wording.ratio_labels(results.config.lmoments.trim), _RATIOS.values(), strict=False)
        periods = [
            canvas.key(f"{wording.period_label(period)} years", color=colour)
            for period, colour in reversed(self._colours.items())
        ]
        columns = {
            0.56: [canvas.key(name, **canvas.stroke(stroke)) for name, stroke in names],
            2.88: [canvas.key("Heterogeneous above", **_LIMIT)],
            4.9: periods[:2],
            6.0: periods[2:],
        }
        figure.add_artist(Legend(columns, 0.29, figure.dpi_scale_trans))

    def draw(self, region: str) -> None:
        ratios, heterogeneity, growth = self._panels
        for axes in self._panels:
            for line in [*axes.lines]:
                line.remove()
        rows = self._results.rows("regions", "region", region).sort_values("duration")
        minutes, h1 = rows["duration"].to_numpy(float), rows["h1"].to_numpy(float)
        for ratio, stroke in _RATIOS.items():
            ratios.plot(minutes, rows[ratio].to_numpy(float), **canvas.stroke(stroke, **_JOINED))
        ratios.set_ylim(scales.padded(np.append(rows[list(_RATIOS)], 0), 0.2))
        heterogeneity.plot(heterogeneity.get_xlim(), [_HETEROGENEOUS] * 2, **_LIMIT)
        heterogeneity.plot(minutes, h1, color=palette.INK, **_JOINED)
        heterogeneity.set_ylim(scales.padded(np.append(h1, [0, _HETEROGENEOUS]), 3))
        curves = self._results.rows("growth_curves", "region", region)
        gev = curves[curves["distribution"] == "gev"].sort_values("duration")
        minutes, periods, factors = gev[["duration", "return_period", "growth_factor"]].to_numpy(float).T
        for period, colour in self._colours.items():
            growth.plot(minutes[periods == period], factors[periods == period], color=colour, **_JOINED)
        growth.set_ylim(0, 1.08 * factors[np.isin(periods, list(self._colours))].max(initial=1))
