"""A region's figure: its L-moment diagram, its discordant sites and its growth curve."""

from functools import cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from regfreq.homogeneity.choice import CRITICAL_Z
from regfreq.report import outputs, palette, wording
from regfreq.report.figures import canvas, scales
from regfreq.report.figures.by_duration import ROW_HEIGHT, DurationRow
from regfreq.report.figures.diagram import DISCORDANT, Backdrop
from regfreq.report.figures.growth import PERIOD_LABEL, GrowthPanel, growth_label
from regfreq.report.figures.network import slice_with
from regfreq.report.view import View

_SITE = canvas.dots(palette.GREY)
_MEAN = canvas.dots(palette.INK, "P", 6.5, mec="white", mew=0.5)
_NAME: dict[str, Any] = {"size": 6, "bbox": {"fc": "white", "ec": "none", "alpha": 0.7, "pad": 0.5}}
_MOST_NAMED = 6
_LETTER_WIDTH, _LINE_HEIGHT = 0.032, 0.05  # of a name, as shares of its panel


def region_stems(results: View) -> dict[str, str]:
    """Pooling groups, of which each site has its own, are drawn in the report alone."""
    return outputs.file_stems(
        "region", [] if results.main.pooling_groups else list(results["regions"]["region"].unique())
    )


def verdicts(region: Any) -> str:
    """H and Z of a row of regions.csv, in a line."""
    h = (
        "Homogeneity not tested"
        if np.isnan(region.h1)
        else f"H1 = {wording.decimals(region.h1)}, {region.homogeneity}"
    )
    outcome = "rejected" if abs(region.z_gev) > CRITICAL_Z else "accepted"
    z = "not tested" if np.isnan(region.z_gev) else f"{outcome} (Z = {wording.decimals(region.z_gev)})"
    return f"{h}. GEV {z}. Selected: {region.selected.upper()}."


def _clearest_place(points: np.ndarray, row: int, width: float) -> tuple[float, float]:
    """The middle of a name beside, above or below its point: wherever it covers the fewest others."""
    (x, y), half = points[row], np.array([width, _LINE_HEIGHT]) / 2
    inside, gap = np.clip(x, half[0], 1 - half[0]), half + 0.035
    places = np.array([[x + gap[0], y], [x - gap[0], y], [inside, y + gap[1]], [inside, y - gap[1]]])
    covered = (np.abs(places[:, None] - points) < half + 0.01).all(axis=2).sum(axis=1)
    cut_off = (np.abs(places - 0.5) > 0.501 - half).any(axis=1)
    return tuple(places[np.argmin(covered + cut_off * len(points))])


class RegionFigure:
    """One figure, redrawn for each region. With several durations it shows one, over a row for them all."""

    def __init__(self, results: View) -> None:
        self._results, trim = results, results.config.lmoments.trim
        self._backdrop, self._growth = Backdrop(trim), cache(GrowthPanel)
        raised = ROW_HEIGHT if results.durations else 0
        figure = self._figure = canvas.new_figure(3.7 + raised, results.config.simulated)
        t, t3, t4 = wording.ratio_labels(trim)
        self._panels = [
            canvas.panel(figure, (0.56, 1.1 + raised, 1.72, 2.0), t3, t4, 0.38),
            canvas.panel(figure, (2.88, 1.1 + raised, 1.68, 2.0), t3, t, 0.34),
            canvas.panel(figure, (5.1, 1.1 + raised, 1.85, 2.0), PERIOD_LABEL, growth_label(results), 0.27),
        ]
        marks = {"Site": _SITE, "Discordant site": DISCORDANT, "Regional mean": _MEAN}
        sites = [canvas.key(label, **style) for label, style in marks.items()]
        points = canvas.key(self._backdrop.initials(), **canvas.dots(palette.INK, "s", 6, hollow=True))
        families, growth = self._backdrop.keys(), self._growth(results.main).keys()
        columns = {
            0.2: [*families[:3], points],
            1.0: families[3:],
            1.8: sites,
            3.4: growth[:2],
            5.3: growth[2:],
        }
        canvas.fixed_legend(figure, columns, 0.66 + raised)
        self._row = DurationRow(figure, results) if results.durations else None

    def drawn(self, name: str) -> Figure:
        results = slice_with(self._results, name)
        shown = f"At {wording.duration_label(results.duration)}: " if results.duration else ""
        if self._row:
            self._row.draw(name)
        region, members = results.regions.loc[name], results.rows("members", "region", name)
        rows = results.sites.index.get_indexer(members["site_id"])
        t, t3, t4 = (results.sites[ratio].to_numpy(float)[rows] for ratio in ("t", "t3", "t4"))
        discordant = members["discordant"].to_numpy(bool)
        diagram, spread, growth = self._panels
        for axes in self._panels:
            canvas.wipe(axes)
        self._backdrop.draw(diagram, t3, t4)
        (left, right), (low, high) = diagram.get_xlim(), scales.padded(t, 0.1)
        spread.set(xlim=(left, right), ylim=(low, high))
        for axes, y, mean in ((diagram, t4, region["t4"]), (spread, t, region["t"])):
            axes.plot(t3, y, **_SITE)
            axes.plot(t3[discordant], y[discordant], zorder=6, **DISCORDANT)
            axes.plot(region["t3"], mean, zorder=6, **_MEAN)
        points = np.column_stack([(t3 - left) / (right - left), (t - low) / (high - low)])
        named: list[tuple[float, float]] = []
        for row in np.flatnonzero(discordant)[:_MOST_NAMED]:
            label = wording.printable(members["site_id"].iloc[row], 14)
            x, y = _clearest_place(points, row, _LETTER_WIDTH * len(label))
            if all(abs(y - other_y) > _LINE_HEIGHT or abs(x - other_x) > 0.8 for other_x, other_y in named):
                spread.text(x, y, label, transform=spread.transAxes, ha="center", va="center", **_NAME)
                named.append((x, y))
        self._growth(results).draw(growth, name)
        size = f"{wording.counted(region['n_sites'], 'site')}, {region['station_years']:,} station-years"
        title = f"Region {wording.printable(name, 40)}"
        canvas.set_titles(self._figure, title, canvas.wrapped(f"{shown}{size}. {verdicts(region)}", 2))
        return self._figure
