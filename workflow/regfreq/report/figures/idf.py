"""A site with several durations: its intensity-duration-frequency curves, and its depths."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from regfreq.report import palette, wording
from regfreq.report.curves import gumbel_variate
from regfreq.report.figures import canvas, scales
from regfreq.report.figures.frequency import SET_ASIDE, design_rows
from regfreq.report.figures.growth import PERIOD_LABEL, SITE_BAND, band_key
from regfreq.report.figures.lettering import Label
from regfreq.report.observations import rank_periods
from regfreq.report.view import View

_MOST_PERIODS = 6
_ORDERED = ("#56b4e9", "#0072b2", "#009e73", "#e69f00", "#d55e00", "#7a3b8f")
_USUAL_PERIODS = (2, 10, 1000, 25, 5, 50)  # after the reference period, the first have the right of way
_OBSERVED = canvas.dots(palette.GREY, size=2.4, alpha=0.7)
_BORROWED = canvas.dots(palette.INK, size=3.6, hollow=True, mfc="white", mew=0.6)


def period_colours(results: View, most: int = _MOST_PERIODS) -> dict[float, str]:
    """Of as many return periods as can be told apart, the shortest first."""
    periods = results.periods.tolist()
    usual = [results.reference_period, *(period for period in _USUAL_PERIODS if period in periods)]
    chosen = sorted(list(dict.fromkeys([*usual, periods[-1], *periods]))[:most])
    places = np.linspace(0, len(_ORDERED) - 1, len(chosen)).round().astype(int)
    return {period: _ORDERED[place] for period, place in zip(chosen, places, strict=True)}


def draw_idf(axes: Axes, results: View, site: str) -> list[Line2D]:
    design = design_rows(results, site).sort_values("duration")
    maxima = results.rows("annual_maxima", "site_id", site)
    aside = results.rows("set_aside", "site_id", site).reindex(columns=["duration", "value"]).dropna()
    keys, colours = [], period_colours(results)
    design = design[design["return_period"].isin(colours)]
    for period, colour in reversed(colours.items()) if len(design) else ():
        rows, label = design[design["return_period"] == period], f"{wording.period_label(period)} years"
        keys += axes.plot(*_intensities(rows, "quantile"), ".-", color=colour, ms=4, label=label, zorder=3)
        if period == results.reference_period:
            (minutes, lower), (_, upper) = _intensities(rows, "lower"), _intensities(rows, "upper")
            axes.fill_between(minutes, lower, upper, color=SITE_BAND, linewidth=0, zorder=1)
            keys.append(band_key(f"{wording.percent(results.config.confidence)} bounds, {label}", SITE_BAND))
    borrowed = design[design["borrowed"]] if "borrowed" in design else design[:0]
    for rows, column, label, style in [
        (maxima, "value", "Annual maxima", _OBSERVED),
        (aside, "value", "Set aside", SET_ASIDE[0]),
        (borrowed, "quantile", "Borrowed: no usable record", _BORROWED | {"zorder": 4}),
    ]:
        if len(rows):
            keys += axes.plot(*_intensities(rows, column), label=label, **style)
    bounded = design[design["return_period"] == results.reference_period]
    shown = [
        (design, "quantile"),
        (bounded, "lower"),
        (bounded, "upper"),
        (maxima, "value"),
        (aside, "value"),
    ]
    own = np.unique(np.concatenate([rows["duration"].to_numpy(float) for rows, _ in shown]))
    scales.duration_axis(axes, own.tolist() or results.durations)
    scales.log_axis(axes, "y", np.concatenate([_intensities(*one)[1] for one in shown]))
    units = f"{wording.units_label(results.units)} per hour" if results.units else "per hour"
    axes.set_ylabel(scales.in_units(f"{wording.capitalised(results.words.one)} intensity", units))
    if design.empty:
        (canvas.say if keys else canvas.blank)(axes, "No estimates")
    return keys


def _intensities(rows: pd.DataFrame, column: str) -> tuple[np.ndarray, np.ndarray]:
    minutes = rows["duration"].to_numpy(float)
    return minutes, _on_log_axes(rows[column]) * 60 / minutes


def _on_log_axes(depths: pd.Series) -> np.ndarray:
    values = depths.to_numpy(float)
    return np.where(values > 0, values, np.nan)


def draw_depths(axes: Axes, results: View, site: str) -> None:
    """A frequency curve for each duration, named at its end, with that duration's maxima in its colour."""
    design, maxima = design_rows(results, site), results.rows("annual_maxima", "site_id", site)
    axes.set(xlabel=PERIOD_LABEL, ylabel=scales.value_label(results))
    depths, values = _on_log_axes(design["quantile"]), maxima["analysed"].fillna(maxima["value"])
    scales.log_axis(axes, "y", np.append(depths, values.to_numpy(float)))
    longest = max(results.periods[-1], 1 + max(maxima["duration"].value_counts(), default=0))
    scales.frequency_axis(axes, results.periods[0], longest, spare=1.7)
    x, named = gumbel_variate(design["return_period"].to_numpy(float)), np.inf
    apart = np.divide(*axes.get_ylim()[::-1]) ** 0.04
    for number, minutes in enumerate(reversed(results.durations)):
        colour = (palette.INK, palette.GREY)[number % 2]
        own, seen = (design["duration"] == minutes).to_numpy(), values[maxima["duration"] == minutes]
        places = gumbel_variate(rank_periods(seen.to_numpy(float)))
        axes.plot(places, _on_log_axes(seen), **canvas.dots(colour, size=2))
        axes.plot(x[own], depths[own], color=colour, linewidth=0.8, marker="_" if own.sum() == 1 else "")
        if own.any() and depths[own][-1] < named / apart:
            named, label = depths[own][-1], wording.duration_label(minutes)
            axes.add_artist(Label(x.max() + 0.15, named, label, size=6, va="center_baseline", color=colour))
    if design.empty and maxima.empty:
        canvas.blank(axes, "No annual maxima")
