"""One panel on axes of the user's own, for notebooks."""

from collections.abc import Callable

from matplotlib import pyplot
from matplotlib.axes import Axes

from regfreq.errors import InputError
from regfreq.report import wording
from regfreq.report.figures.gauge_map import draw_map
from regfreq.report.figures.growth import PERIOD_LABEL, GrowthPanel, growth_label
from regfreq.report.figures.site import draw_frequency, value_label
from regfreq.report.figures.study import draw_diagram
from regfreq.report.geography import NO_MAP, extent_of
from regfreq.report.observations import Observations
from regfreq.report.view import View


def plotted(draw: Callable[..., str], view: View, axes: Axes | None, *name: str) -> Axes:
    axes = axes or pyplot.subplots(layout="constrained")[1]
    title = wording.printable(draw(view, axes, *name)) + " (simulated)" * view.config.simulated
    axes.set_title(title, parse_math=False)
    return axes


def site(view: View, axes: Axes, name: str) -> str:
    if name not in {*view.sites.index, *view["ungauged"]["site_id"]}:
        raise InputError(f"there is no site '{name}'. Ids are text, such as '{view.sites.index[0]}'.")
    keys = draw_frequency(
        axes, view, Observations(view).record(name), view.rows("estimates", "site_id", name)
    )
    axes.set(xlabel=PERIOD_LABEL, ylabel=value_label(view))
    axes.legend(handles=keys, fontsize="small")
    return name


def region(view: View, axes: Axes, name: str) -> str:
    if name not in view.regions.index:
        raise InputError(f"there is no region '{name}'. The first are {', '.join(view.regions.index[:10])}.")
    panel = GrowthPanel(view)
    panel.draw(axes, name)
    axes.set(xlabel=PERIOD_LABEL, ylabel=growth_label(view))
    axes.legend(handles=panel.keys(), fontsize="small")
    return f"Region {name}"


def diagram(view: View, axes: Axes) -> str:
    draw_diagram(axes, view)
    return "L-moment ratio diagram"


def gauge_map(view: View, axes: Axes) -> str:
    if (extent := extent_of(view)) is None:
        raise InputError(NO_MAP)
    draw_map(axes, view, extent)
    return "Gauges"
