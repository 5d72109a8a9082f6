"""A site's design flood and the other estimates, against its record."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from regfreq.report import palette, wording
from regfreq.report.curves import gumbel_variate
from regfreq.report.figures import canvas, scales
from regfreq.report.figures.growth import PERIOD_LABEL, SITE_BAND, band, band_key
from regfreq.report.observations import Observations, SetAside
from regfreq.report.view import View

GAUGED = canvas.dots(palette.INK, size=2.6)
HISTORICAL = canvas.dots(palette.VERMILION, "^", 4.5)
SET_ASIDE = [canvas.dots("#b0306a", marker, 3.4, hollow=True, mew=0.7) for marker in "xs+"]
_TEXTBOOK = ("index_flood_gev", "ungauged")


def design_rows(results: View, site: str) -> pd.DataFrame:
    return results.design_floods.iloc[results.positions("design_floods", "site_id").get(site, [])]


def set_aside(observations: Observations, site: str) -> list[tuple[SetAside, dict]]:
    """With the mark of each reason. The rarest reasons share the last."""
    groups, last = observations.set_aside(site), len(SET_ASIDE) - 1
    if len(groups) > len(SET_ASIDE):
        years, values = zip(*((group.years, group.values) for group in groups[last:]), strict=True)
        groups = [*groups[:last], SetAside("other reasons", np.concatenate(years), np.concatenate(values))]
    return [
        (group, style | {"label": wording.printable(f"Set aside: {group.reason}", 48), "clip_on": False})
        for group, style in zip(groups, SET_ASIDE, strict=False)
    ]


def from_zero(axes: Axes, values: np.ndarray) -> None:
    finite = values[np.isfinite(values)]
    axes.set_ylim(finite.min(initial=0) * 1.05, finite.max(initial=0) * 1.05 or 1)
    scales.with_thousands(axes)


def draw_frequency(axes: Axes, results: View, observations: Observations, site: str) -> list[Line2D]:
    """Peaks that were set aside have no return period, and stand at the left edge."""
    design, record = design_rows(results, site), observations.record(site)
    estimates = results.rows("estimates", "site_id", site)
    keys = _draw_estimates(axes, results, design, estimates) if len(estimates) else []
    periods = [results.periods]
    values = [estimates["quantile"].to_numpy(float), design["upper"].to_numpy(float)]
    if record:
        history = record.history
        x = gumbel_variate(record.periods)
        keys += axes.plot(x, record.analysed, label="Annual maxima", clip_on=False, zorder=4, **GAUGED)
        if len(history.values):
            label = results.words.say("Historical floods" + ", not used" * bool(history.unused_because))
            x, label = gumbel_variate(history.periods), wording.printable(label, 48)
            keys += axes.plot(x, history.values, label=label, zorder=4, **HISTORICAL)
        periods += [record.periods, history.periods]
        values += [record.analysed, history.values]
    spanned = np.concatenate(periods)
    scales.frequency_axis(axes, np.nanmin(spanned), np.nanmax(spanned))
    for group, style in set_aside(observations, site):
        edge = np.full(len(group.values), 0.02)
        keys += axes.plot(edge, group.values, transform=axes.get_yaxis_transform(), **style)
        values.append(group.values)
    from_zero(axes, np.concatenate(values))
    axes.set(xlabel=PERIOD_LABEL, ylabel=scales.value_label(results))
    if estimates.empty:
        (canvas.say if keys else canvas.blank)(axes, "No estimates")
    return keys


def _draw_estimates(axes: Axes, results: View, design: pd.DataFrame, estimates: pd.DataFrame) -> list[Line2D]:
    """The design flood leads with its bounds, the index-flood GEV follows, and the rest are thin."""
    labels = results.methods | {"ungauged": results.methods["index_flood_gev"]}
    x, floods = (
        gumbel_variate(estimates["return_period"].to_numpy(float)),
        estimates["quantile"].to_numpy(float),
    )
    methods, keys = estimates.groupby("method", sort=False).indices, []
    mark: dict[str, Any] = {"marker": "_", "ms": 10} if len(results.periods) == 1 else {}
    if len(design):
        chosen = design["method"].iloc[0]
        methods.pop(chosen, None)
        label = wording.printable(f"Design {results.words.one}: {labels[chosen]}", 48)
        style: dict[str, Any] = {
            "color": palette.INK,
            "linewidth": 1.7,
            "zorder": 3,
            "marker": "|",
            "ms": 4,
        } | mark
        place = gumbel_variate(design["return_period"].to_numpy(float))
        keys += axes.plot(place, design["quantile"].to_numpy(float), label=label, **style)
        band(axes, design["return_period"], design["lower"], design["upper"], SITE_BAND)
        keys.append(band_key(f"Its {wording.percent(results.config.confidence)} bounds", SITE_BAND))
    for method in sorted(methods, key=lambda method: method not in _TEXTBOOK):
        rows, label = methods[method], wording.printable(labels[method], 40)
        if method == "index_flood_selected":
            label += f" ({estimates['distribution'].iloc[rows[0]].upper()})"
        width = 1.3 if method in _TEXTBOOK else 0.7
        style = canvas.stroke(palette.method_stroke(method), linewidth=width, **mark)
        keys += axes.plot(x[rows], floods[rows], label=label, **style)
    return keys
