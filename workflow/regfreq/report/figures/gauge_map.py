"""The map of regions and discordant sites."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from regfreq.report import palette, wording
from regfreq.report.figures import canvas
from regfreq.report.figures.study import legend_shape, region_dots, region_keys
from regfreq.report.geography import NO_MAP, Extent, extent_of, outline_of
from regfreq.report.view import View

_MOST_NAMED = 150


def map_figure(results: View) -> Figure:
    simulated, extent = results.config.simulated, extent_of(results)
    if extent is None:
        figure = canvas.new_figure(0.7, simulated, "Gauges")
        canvas.subtitle(figure).set_text(NO_MAP)
        return figure
    keys = region_keys(results)
    columns, below = legend_shape(keys)
    width = 5.6 if results.pooling_groups else 6.2
    tall = (extent.north - extent.south) * extent.aspect / (extent.east - extent.west)
    height = float(np.clip(width * tall, 2.5, 6.5))
    title = "Gauges and their growth factors" if results.pooling_groups else "Gauges by region"
    figure = canvas.new_figure(height + below + 0.95, simulated, title)
    too_many = len(results.regions) > palette.DISTINCT_REGIONS and not results.pooling_groups
    remarks = ["Some regions share a mark."] if too_many else []
    if unplaced := int(results.sites["lon"].isna().sum()):
        remarks.append(f"No position: {wording.counted(unplaced, 'gauge')}.")
    canvas.subtitle(figure).set_text(" ".join(remarks))
    draw_map(canvas.panel(figure, (0.65, 0.45 + below, width, height), "", "", 0.45), results, extent)
    if keys:
        canvas.legend_below(figure, keys, columns)
    return figure


def draw_map(axes: Axes, results: View, extent: Extent) -> None:
    sites, ungauged = results.sites, results["ungauged"]
    size = float(np.clip(40 / len(sites) ** 0.35, 1.8, 6))
    edge = min(0.9, size / 6)
    marks = {
        "Left out": (
            sites[sites["status"] != "used"],
            canvas.dots(palette.GREY, "x", size * 0.8, hollow=True, mew=edge),
        ),
        "Discordant": (
            sites[sites["discordant"]],
            canvas.dots(palette.INK, "o", size * 1.9, hollow=True, mew=edge),
        ),
        "Ungauged": (ungauged, canvas.dots(palette.INK, "D", size * 1.2, hollow=True, mew=edge)),
    }
    marks = {label: (rows, style) for label, (rows, style) in marks.items() if rows["lon"].notna().any()}
    axes.set(xlabel="Longitude (°E)", ylabel="Latitude (°N)")
    _frame(axes, extent, axes.bbox.width / axes.bbox.height)
    axes.add_collection(
        LineCollection(outline_of(results), colors="#9aa3ab", linewidths=0.5, zorder=1), autolim=False
    )
    if results.pooling_groups:
        _by_growth(axes, results, extent, size)
    else:
        _by_region(axes, results, extent, size)
    for rows, style in marks.values():
        axes.plot(extent.unwrapped(rows["lon"]), rows["lat"], **style)
    if marks:
        others = [canvas.key(label, **style | {"ms": 6}) for label, (_, style) in marks.items()]
        axes.legend(handles=others, loc="lower right", bbox_to_anchor=(1, 1), ncols=3, borderaxespad=0)


def _frame(axes: Axes, extent: Extent, shape: float) -> None:
    """Widens the extent to the shape of the axes, so that a kilometre is as long across as up."""
    across = max(extent.east - extent.west, (extent.north - extent.south) * extent.aspect * shape)
    half = np.array([-0.5, 0.5])
    axes.set_xlim(*(extent.west + extent.east) / 2 + half * across)
    axes.set_ylim(*(extent.south + extent.north) / 2 + half * across / extent.aspect / shape)
    axes.spines[:].set_visible(True)
    axes.xaxis.set_major_formatter(
        FuncFormatter(lambda lon, _: f"{(lon + 180) % 360 - 180:g}".replace("-", "−"))
    )


def _by_region(axes: Axes, results: View, extent: Extent, size: float) -> None:
    placed = results.used.dropna(subset=["lon", "lat"])
    for name, sites in placed.groupby("region"):
        number = results.regions.index.get_loc(name)
        x, y = extent.unwrapped(sites["lon"]), sites["lat"].to_numpy(float)
        axes.plot(x, y, **region_dots(number, size))
    if palette.DISTINCT_REGIONS < len(results.regions) <= _MOST_NAMED:  # too many for a legend
        middles = (
            placed.assign(lon=extent.unwrapped(placed["lon"])).groupby("region")[["lon", "lat"]].median()
        )
        halo = [withStroke(linewidth=1.5, foreground="white")]
        for name, lon, lat in middles.itertuples():
            axes.text(
                lon, lat, wording.printable(name, 12), size=5, ha="center", path_effects=halo, clip_on=True
            )


def _by_growth(axes: Axes, results: View, extent: Extent, size: float) -> None:
    sites = results.used
    growth = results.reference_floods["growth_factor"].loc[sites.index].to_numpy(float)
    scale = LogNorm() if growth.min() > 0 else None
    x = extent.unwrapped(sites["lon"])
    points = axes.scatter(
        x, sites["lat"], size**2, growth, cmap="viridis_r", norm=scale, linewidths=0, zorder=2
    )
    label = f"{wording.period_label(results.reference_period)}-year growth factor"
    bar = axes.figure.colorbar(points, axes.inset_axes((1.02, 0.1, 0.025, 0.8)), label=label)
    bar.set_ticks(MaxNLocator(6, steps=[1, 2, 5, 10]))
    bar.ax.yaxis.set_minor_locator(NullLocator())
    bar.ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
