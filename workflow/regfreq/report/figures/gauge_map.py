"""The map of regions and discordant sites."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from regfreq.report import palette, wording
from regfreq.report.figures import canvas, scales
from regfreq.report.figures.lettering import Label, Legend, in_columns
from regfreq.report.figures.network import at_duration
from regfreq.report.figures.study import Styles, region_dots, region_keys
from regfreq.report.geography import LAND_CREDIT, NO_MAP, Extent, extent_of, land_in, outline_of
from regfreq.report.view import View

_MOST_NAMED = 150
_TALLEST = 7.2  # inches


def map_figure(results: View, styles: Styles) -> Figure:
    simulated, extent = results.config.simulated, extent_of(results)
    if extent is None:
        return canvas.new_figure(0.7, simulated, "Gauges", NO_MAP)
    keys, room = region_keys(results, styles), 5.6 if results.pooling_groups else 6.3
    width = min(room, _TALLEST / extent.tall)
    below, height = canvas.legend_height(keys) + 0.15, width * extent.tall
    title = "Gauges and their growth factors" if results.pooling_groups else "Gauges by region"
    too_many = len(results.regions) > palette.DISTINCT_REGIONS and not results.pooling_groups
    remarks = ["Some regions share a mark."] if too_many else []
    if unplaced := int(results.sites["lon"].isna().sum()):
        remarks.append(f"No position: {wording.counted(unplaced, 'gauge')}.")
    figure = canvas.new_figure(height + below + 0.95, simulated, title, " ".join(remarks))
    axes = canvas.panel(figure, (0.65 + (room - width) / 2, 0.45 + below, width, height), "", "", 0.4)
    marks = draw_map(axes, results, styles, extent)
    canvas.legend_below(figure, keys)
    figure.add_artist(Legend(in_columns(marks, canvas.WIDTH), below - 0.05, figure.dpi_scale_trans))
    return figure


def draw_map(axes: Axes, results: View, styles: Styles, extent: Extent) -> list[Line2D]:
    """Returns the keys to the marks that are not of regions."""
    sites, ungauged = results.sites, results["ungauged"]
    width, height = scales.inches(axes)
    side = min(width, height / extent.tall) * extent.tall**0.5  # of a square as large as the map
    size = float(np.clip(7.5 * side / len(sites) ** 0.35, 1.8, 6))
    edge = min(0.9, size / 6)
    marks = {
        "Left out": (
            sites[sites["status"] != "used"],
            canvas.dots(palette.GREY, "x", size * 0.8, hollow=True, mew=edge),
        ),
        "Discordant" + " at some duration" * bool(results.duration): (
            sites[sites["discordant"]],
            canvas.dots(palette.INK, "o", size * 1.9, hollow=True, mew=edge),
        ),
        "Ungauged": (ungauged, canvas.dots(palette.INK, "D", size * 1.2, hollow=True, mew=edge)),
    }
    marks = {label: (rows, style) for label, (rows, style) in marks.items() if rows["lon"].notna().any()}
    axes.set(xlabel="Longitude (°E)", xlim=(extent.west, extent.east))
    axes.set(ylabel="Latitude (°N)", ylim=(extent.south, extent.north))
    axes.spines[:].set_visible(True)
    axes.xaxis.set_major_formatter(
        FuncFormatter(lambda lon, _: f"{(lon + 180) % 360 - 180:g}".replace("-", "−"))
    )
    _draw_land(axes, extent)
    axes.add_collection(
        LineCollection(outline_of(results), colors="#6f7b85", linewidths=0.5, zorder=1), autolim=False
    )
    if results.pooling_groups:
        _by_growth(axes, results, extent, size)
    else:
        _by_region(axes, results, styles, extent, size)
    for rows, style in marks.values():
        axes.plot(extent.unwrapped(rows["lon"]), rows["lat"], **style)
    return [canvas.key(label, **style | {"ms": 6}) for label, (_, style) in marks.items()]


def _draw_land(axes: Axes, extent: Extent) -> None:
    """A frame of open sea stays white: its gauges are simulated, or on islands too small to draw."""
    land = land_in(extent)
    if not land.coasts:
        return
    x, y = (extent.west, extent.east), (extent.south, extent.north)
    sea = [np.array([(x[0], y[0]), (x[1], y[0]), (x[1], y[1]), (x[0], y[1])])]
    layers = [PolyCollection(sea, facecolors=palette.WATER, linewidths=0)]
    for rings, fill in (
        (land.coasts, palette.LAND),
        (land.lakes, palette.WATER),
        (land.islands, palette.LAND),
    ):
        layers.append(PolyCollection(rings, facecolors=fill, edgecolors=palette.SHORE, linewidths=0.3))
    borders = [
        LineCollection(lines, colors=palette.BORDER, linewidths=width)
        for lines, width in ((land.states, 0.3), (land.borders, 0.7))
    ]
    for layer in [*layers, *borders]:
        layer.set_zorder(0.7)  # over the grid
        axes.add_collection(layer, autolim=False)
    credit = {"size": 5, "ha": "right", "color": palette.GREY, "transform": axes.transAxes}
    axes.add_artist(Label(0.995, 0.008, LAND_CREDIT, **credit))


def _by_region(axes: Axes, results: View, styles: Styles, extent: Extent, size: float) -> None:
    placed = results.used.dropna(subset=["lon", "lat"])
    x, y = extent.unwrapped(placed["lon"]), placed["lat"].to_numpy(float)
    for name, rows in placed.groupby("region").indices.items():
        axes.plot(x[rows], y[rows], **region_dots(styles[name], size))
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
    floods = results.reference_floods
    sites, growth = results.sites.loc[floods.index], floods["growth_factor"].to_numpy(float)
    scale = LogNorm() if growth.min() > 0 else None
    x = extent.unwrapped(sites["lon"])
    points = axes.scatter(
        x, sites["lat"], size**2, growth, cmap="viridis_r", norm=scale, linewidths=0, zorder=2
    )
    label = f"{wording.period_label(results.reference_period)}-year growth factor{at_duration(results)}"
    bar = axes.figure.colorbar(points, axes.inset_axes((1.02, 0.1, 0.025, 0.8)), label=label)
    bar.set_ticks(MaxNLocator(6, steps=[1, 2, 5, 10]))
    bar.ax.yaxis.set_minor_locator(NullLocator())
    bar.ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
