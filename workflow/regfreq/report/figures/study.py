"""The L-moment diagram and the growth curves of the whole study."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from regfreq.report import curves, palette, wording
from regfreq.report.figures import canvas
from regfreq.report.figures.diagram import Backdrop
from regfreq.report.figures.growth import PERIOD_LABEL, GrowthPanel, growth_label
from regfreq.report.view import View

_MOST_PANELS = 9
_MOST_COLOURED = 7  # with more regions, coloured sites would hide the regional means
_LEGEND_ROW = 0.145


def region_dots(number: int, size: float, **more: Any) -> dict[str, Any]:
    colour, shape = palette.region_style(number)
    return canvas.dots(colour, canvas.MARKERS[shape], size, **more)


def region_keys(results: View) -> list[Line2D]:
    """None where regions are too many to tell apart."""
    if results.pooling_groups or len(results.regions) > palette.DISTINCT_REGIONS:
        return []
    names = results.regions.index
    return [canvas.key(wording.printable(name, 24), **region_dots(at, 5)) for at, name in enumerate(names)]


def legend_shape(keys: list[Line2D]) -> tuple[int, float]:
    """The columns that fit across a figure, and the height in inches that the legend then takes."""
    widest = max((len(str(key.get_label())) for key in keys), default=0)
    columns = max(1, min(len(keys), int((canvas.WIDTH - 0.2) / (0.42 + 0.068 * widest))))
    return columns, 0.1 + _LEGEND_ROW * math.ceil(len(keys) / columns)


def diagram_figure(results: View) -> Figure:
    keys = region_keys(results)
    columns, below = legend_shape(keys)
    figure = canvas.new_figure(5.1 + below, results.config.simulated, "L-moment ratio diagram")
    kind = "pooling groups" if results.pooling_groups else "regions"
    initials = draw_diagram(canvas.panel(figure, (0.6, 0.45 + below, 6.3, 4.1), "", "", 0.4), results)
    canvas.subtitle(figure).set_text(f"Small marks are sites, large ones the means of {kind}. {initials}.")
    if keys:
        canvas.legend_below(figure, keys, columns)
    return figure


def draw_diagram(axes: Axes, results: View) -> str:
    """Returns the key to the initials in it."""
    trim, sites, regions = results.config.lmoments.trim, results.used, results.regions
    backdrop, keys, (_, t3, t4) = (
        Backdrop(trim, coloured=False),
        region_keys(results),
        wording.ratio_labels(trim),
    )
    axes.set(xlabel=t3, ylabel=t4)
    backdrop.draw(axes, sites["t3"].to_numpy(float), sites["t4"].to_numpy(float), whole=True)
    coloured = 0 < len(keys) <= _MOST_COLOURED
    if not coloured:
        axes.plot(sites["t3"], sites["t4"], **canvas.dots("#aab2b9", size=2.2))
    if not keys:
        axes.plot(regions["t3"], regions["t4"], **canvas.dots(palette.INK, "P", 3.5))
    for number, region in enumerate(regions.itertuples() if keys else []):
        if coloured:
            own = sites[sites["region"] == region.region]
            axes.plot(own["t3"], own["t4"], alpha=0.75, **region_dots(number, 3.6))
        style = region_dots(number, 8.5 if coloured else 5.5, mec=palette.INK, mew=0.6)
        axes.plot(region.t3, region.t4, zorder=6, **style)
    axes.legend(handles=backdrop.keys(), loc="lower right", frameon=True, edgecolor="none")
    return backdrop.initials()


def growth_figure(results: View) -> Figure:
    few = len(results.regions) <= _MOST_PANELS and not results.pooling_groups
    return _growth_panels(results) if few else _growth_overlay(results)


def _growth_panels(results: View) -> Figure:
    count, growth = len(results.regions), GrowthPanel(results)
    columns = 2 if count == 4 else min(count, 3)
    rows, width, height = (
        math.ceil(count / columns),
        (canvas.WIDTH - 0.1) / columns,
        4.0 if count == 1 else 2.75,
    )
    figure = canvas.new_figure(0.65 + rows * height, results.config.simulated, "Regional growth curves")
    for number, region in enumerate(results.regions.itertuples()):
        row, column = divmod(number, columns)
        box = (0.5 + column * width, 0.72 + (rows - 1 - row) * height, width - 0.5, height - 0.75)
        axes = canvas.panel(figure, box, PERIOD_LABEL, "" if column else growth_label(results), 0.3)
        selected = "" if region.selected == "gev" else f"; selected: {region.selected.upper()}"
        axes.set_title(
            f"{wording.printable(region.region, 26)}\nH1 = {wording.decimals(region.h1)}{selected}"
        )
        growth.draw(axes, region.region)
    canvas.legend_below(figure, growth.keys(), 5)
    return figure


def _growth_overlay(results: View) -> Figure:
    """Every GEV in one frame; the pooled floods are in each region's own figure."""
    keys, periods = region_keys(results), curves.curve_periods(results)
    fitted = {name: fits["gev"] for name, fits in curves.growth_curves(results).items() if "gev" in fits}
    columns, below = legend_shape(keys)
    figure = canvas.new_figure(5.1 + below, results.config.simulated, "Regional growth curves (GEV)")
    place = "the report" if results.pooling_groups else "its own figure"
    kind = "pooling group" if results.pooling_groups else "region"
    canvas.subtitle(figure).set_text(
        f"One curve for each {kind}. Its bounds and pooled floods are in {place}."
    )
    axes = canvas.panel(figure, (0.6, 0.45 + below, 6.3, 4.1), PERIOD_LABEL, growth_label(results), 0.38)
    x = curves.gumbel_variate(periods)
    for number, name in enumerate(results.regions.index):
        if keys and name in fitted:
            style = region_dots(number, 4, linestyle="-", color=palette.region_style(number)[0], lw=0.7)
            marked = list(range(len(x) - 1 - number % 10, len(x) // 2, -10))
            axes.plot(x, fitted[name], markevery=marked, **style)
    if keys:
        canvas.legend_below(figure, keys, columns)
    else:
        axes.add_collection(_bundle(x, list(fitted.values())))
    factors = np.concatenate(list(fitted.values()))
    axes.set(yscale="log", ylim=(max(0.9 * factors.min(), 0.2), 1.1 * factors.max()))
    axes.set_ylabel(f"{growth_label(results)}, logarithmic scale")
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    canvas.frequency_axis(axes, periods[0], periods[-1])
    return figure


def _bundle(x: np.ndarray, factors: list[np.ndarray]) -> LineCollection:
    """Faint, to show where most curves run. Thousands become an image, to keep the SVG small."""
    lines = [np.column_stack([x, np.maximum(curve, 0.01)]) for curve in factors]
    alpha = float(np.clip(25 / len(lines), 0.03, 0.5))
    return LineCollection(
        lines, colors=palette.BLUE, linewidths=0.6, alpha=alpha, rasterized=len(lines) > 500
    )
