"""The L-moment diagram and the growth curves of the whole study."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from regfreq.report import curves, palette, wording
from regfreq.report.figures import canvas, scales
from regfreq.report.figures.diagram import Backdrop
from regfreq.report.figures.growth import PERIOD_LABEL, GrowthPanel, growth_label
from regfreq.report.figures.lettering import Legend
from regfreq.report.figures.network import at_duration
from regfreq.report.view import View

Styles = dict[str, tuple[str, str]]  # as `palette.region_styles` gives them
_MOST_PANELS = 9
_MOST_COLOURED = 7  # with more regions, coloured sites would hide the regional means


def region_dots(style: tuple[str, str], size: float, **more: Any) -> dict[str, Any]:
    colour, shape = style
    return canvas.dots(colour, canvas.MARKERS[shape], size, **more)


def region_keys(results: View, styles: Styles) -> list[Line2D]:
    """None where regions are too many to tell apart."""
    if results.pooling_groups or len(styles) > palette.DISTINCT_REGIONS:
        return []
    return [
        canvas.key(wording.printable(name, 24), **region_dots(styles[name], 5))
        for name in results.regions.index
    ]


def diagram_figure(results: View, styles: Styles) -> Figure:
    keys = region_keys(results, styles)
    below, kind = canvas.legend_height(keys), "pooling groups" if results.pooling_groups else "regions"
    figure = canvas.new_figure(5.1 + below, results.config.simulated)
    axes = canvas.panel(figure, (0.6, 0.45 + below, 6.3, 4.1), "", "", 0.4)
    backdrop = draw_diagram(axes, results, styles)
    subtitle = f"Small marks are sites, large ones the means of {kind}. {backdrop.initials()}."
    canvas.set_titles(figure, f"L-moment ratio diagram{at_duration(results)}", subtitle)
    canvas.legend_below(figure, keys)
    figure.add_artist(Legend({6.2: backdrop.keys()}, below + 1.15, figure.dpi_scale_trans))
    return figure


def draw_diagram(axes: Axes, results: View, styles: Styles) -> Backdrop:
    trim, sites, regions = results.config.lmoments.trim, results.used, results.regions
    backdrop, (_, t3, t4) = Backdrop(trim, coloured=False), wording.ratio_labels(trim)
    named = not results.pooling_groups and len(styles) <= palette.DISTINCT_REGIONS
    axes.set(xlabel=t3, ylabel=t4)
    backdrop.draw(axes, sites["t3"].to_numpy(float), sites["t4"].to_numpy(float), whole=True)
    coloured = named and len(styles) <= _MOST_COLOURED
    if not coloured:
        axes.plot(sites["t3"], sites["t4"], **canvas.dots("#aab2b9", size=2.2))
    if not named:
        axes.plot(regions["t3"], regions["t4"], **canvas.dots(palette.INK, "P", 3.5))
    for region in regions.itertuples() if named else []:
        if coloured:
            own = sites[sites["region"] == region.region]
            axes.plot(own["t3"], own["t4"], alpha=0.75, **region_dots(styles[region.region], 3.6))
        style = region_dots(styles[region.region], 8.5 if coloured else 5.5, mec=palette.INK, mew=0.6)
        axes.plot(region.t3, region.t4, zorder=6, **style)
    return backdrop


def growth_figure(results: View, styles: Styles) -> Figure:
    few = len(results.regions) <= _MOST_PANELS and not results.pooling_groups
    return _growth_panels(results) if few else _growth_overlay(results, styles)


def _growth_panels(results: View) -> Figure:
    count, growth = len(results.regions), GrowthPanel(results)
    columns = 2 if count == 4 else min(count, 3)
    rows, width, height = (
        math.ceil(count / columns),
        (canvas.WIDTH - 0.1) / columns,
        4.0 if count == 1 else 2.75,
    )
    title = f"Regional growth curves{at_duration(results)}"
    figure = canvas.new_figure(0.65 + rows * height, results.config.simulated, title)
    for number, region in enumerate(results.regions.itertuples()):
        row, column = divmod(number, columns)
        box = (0.5 + column * width, 0.72 + (rows - 1 - row) * height, width - 0.5, height - 0.75)
        axes = canvas.panel(figure, box, PERIOD_LABEL, "" if column else growth_label(results), 0.3)
        selected = "" if region.selected == "gev" else f"; selected: {region.selected.upper()}"
        canvas.heading(
            axes, f"{wording.printable(region.region, 26)}\nH1 = {wording.decimals(region.h1)}{selected}"
        )
        growth.draw(axes, region.region)
    canvas.legend_below(figure, growth.keys())
    return figure


def _growth_overlay(results: View, styles: Styles) -> Figure:
    """Every GEV in one frame; the pooled floods are in each region's own figure."""
    keys, periods = region_keys(results, styles), curves.curve_periods(results)
    fitted = {name: fits["gev"] for name, fits in curves.growth_curves(results).items() if "gev" in fits}
    below, title = canvas.legend_height(keys), f"Regional growth curves (GEV){at_duration(results)}"
    place = "the report" if results.pooling_groups else "its own figure"
    kind = "pooling group" if results.pooling_groups else "region"
    subtitle = results.words.say(f"One curve for each {kind}. Its bounds and pooled floods are in {place}.")
    figure = canvas.new_figure(5.1 + below, results.config.simulated, title, canvas.wrapped(subtitle, 1))
    axes = canvas.panel(figure, (0.6, 0.45 + below, 6.3, 4.1), PERIOD_LABEL, growth_label(results), 0.38)
    x = curves.gumbel_variate(periods)
    for number, name in enumerate(results.regions.index):
        if keys and name in fitted:
            style = region_dots(styles[name], 4, linestyle="-", color=styles[name][0], lw=0.7)
            marked = list(range(len(x) - 1 - number % 10, len(x) // 2, -10))
            axes.plot(x, fitted[name], markevery=marked, **style)
    if keys:
        canvas.legend_below(figure, keys)
    else:
        axes.add_collection(_bundle(x, list(fitted.values())))
    scales.log_axis(axes, "y", np.maximum(np.concatenate([[1], *fitted.values()]), 0.2))
    axes.set_ylabel(f"{growth_label(results)}, logarithmic scale")
    scales.frequency_axis(axes, periods[0], periods[-1])
    return figure


def _bundle(x: np.ndarray, factors: list[np.ndarray]) -> LineCollection:
    """Faint, to show where most curves run. Thousands become an image, to keep the SVG small."""
    lines = [np.column_stack([x, np.maximum(curve, 0.01)]) for curve in factors]
    alpha = float(np.clip(25 / len(lines), 0.03, 0.5))
    return LineCollection(
        lines, colors=palette.BLUE, linewidths=0.6, alpha=alpha, rasterized=len(lines) > 500
    )
