"""One panel on axes of the user's own, for notebooks."""

from collections.abc import Callable
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from regfreq.errors import InputError
from regfreq.report import palette, wording
from regfreq.report.figures.frequency import draw_frequency
from regfreq.report.figures.gauge_map import draw_map
from regfreq.report.figures.growth import PERIOD_LABEL, GrowthPanel, growth_label
from regfreq.report.figures.idf import draw_idf
from regfreq.report.figures.network import at_duration, slice_with, whole_network
from regfreq.report.figures.site import site_ids
from regfreq.report.figures.study import draw_diagram, region_keys
from regfreq.report.geography import NO_MAP, extent_of
from regfreq.report.observations import Observations
from regfreq.report.view import View

_MOST_KEYS = 9  # of regions: more would hide the plot


def plotted(draw: Callable[..., str], view: View, axes: Axes | None, *name: str) -> Axes:
    if axes is None:
        from matplotlib import pyplot

        axes = pyplot.subplots(layout="constrained")[1]
    axes.set_title(wording.printable(draw(view, axes, *name)) + " (simulated)" * view.config.simulated)
    legend = axes.get_legend()
    for text in [
        axes.title,
        axes.xaxis.label,
        axes.yaxis.label,
        *axes.texts,
        *(legend.texts if legend else []),
    ]:
        text.set_parse_math(False)
    return axes


def _legend(axes: Axes, keys: list[Line2D], **place: Any) -> None:
    labels = [str(key.get_label()) for key in keys]  # given apart, or a leading _ would hide an entry
    if keys:
        axes.legend(keys, labels, fontsize="x-small", edgecolor="none", **place)


def site(view: View, axes: Axes, name: str) -> str:
    if name not in (known := site_ids(view)):
        raise InputError(f"there is no site '{name}'. Ids are text, such as '{known[0]}'.")
    if view.durations:
        _legend(axes, draw_idf(axes, view, name), loc="upper right")
    else:
        keys = draw_frequency(axes, view, Observations(view), name)
        _legend(axes, keys, loc="upper left", bbox_to_anchor=(0.04, 1))
    return name


def region(view: View, axes: Axes, name: str) -> str:
    if name not in (known := view["regions"]["region"].unique().tolist()):
        raise InputError(f"there is no region '{name}'. The first are {', '.join(known[:10])}.")
    view = slice_with(view, name)
    panel = GrowthPanel(view)
    panel.draw(axes, name)
    axes.set(xlabel=PERIOD_LABEL, ylabel=growth_label(view))
    _legend(axes, panel.keys(), loc="upper left")
    return f"Region {name}{at_duration(view)}"


def diagram(view: View, axes: Axes) -> str:
    styles = palette.region_styles(whole_network(view))
    regions = region_keys(view.main, styles) if len(styles) <= _MOST_KEYS else []
    _legend(
        axes,
        draw_diagram(axes, view.main, styles).keys() + regions,
        loc="lower right",
        ncols=1 + bool(regions),
    )
    return f"L-moment ratio diagram{at_duration(view.main)}"


def gauge_map(view: View, axes: Axes) -> str:
    network = whole_network(view)
    if (extent := extent_of(network)) is None:
        raise InputError(NO_MAP)
    styles = palette.region_styles(network)
    marks = draw_map(axes, network, styles, extent)
    axes.set_aspect(extent.aspect)
    regions = region_keys(network, styles) if len(styles) <= _MOST_KEYS else []
    _legend(axes, regions + marks, loc="best")
    return "Gauges"
