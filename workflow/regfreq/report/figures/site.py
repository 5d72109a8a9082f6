"""A site's figure: its series with the trend, and its frequency curve by every estimator."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from regfreq.errors import InputError
from regfreq.estimators.registry import method_labels
from regfreq.report import outputs, palette, wording
from regfreq.report.curves import gumbel_variate
from regfreq.report.figures import canvas
from regfreq.report.figures.growth import PERIOD_LABEL, SITE_BAND, band, band_key
from regfreq.report.observations import Observations, Record
from regfreq.report.view import View, flags_in

_GAUGED = canvas.dots(palette.INK, size=2.6)
_AS_READ = canvas.dots(palette.PALE, size=2.6)
_HISTORICAL = canvas.dots(palette.VERMILION, "^", 4.5)


def site_stems(results: View) -> dict[str, str]:
    """Of the sites that `report.site_figures` asks for."""
    wanted, known = (
        results.config.report.site_figures,
        [*results.sites.index, *results["ungauged"]["site_id"]],
    )
    stems = outputs.file_stems("site", known)
    if isinstance(wanted, str):
        return stems
    if unknown := [site for site in wanted if site not in stems]:
        raise InputError(f"report.site_figures: there is no site '{unknown[0]}'. Check its id.")
    return {site: stems[site] for site in wanted}


class SiteFigure:
    """One figure, redrawn for each site."""

    def __init__(self, results: View) -> None:
        self._results, self._observations = results, Observations(results)
        figure = self._figure = canvas.new_figure(3.9, results.config.simulated)
        self._subtitle = canvas.subtitle(figure)
        label = value_label(results)
        self._series = canvas.panel(figure, (0.8, 0.9, 2.5, 2.35), "Year", label, 0.6)
        self._frequency = canvas.panel(figure, (4.15, 0.9, 2.85, 2.35), PERIOD_LABEL, label, 0.6)
        self._series.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
        for axes in (self._series, self._frequency):
            canvas.with_thousands(axes)

    def drawn(self, site: str) -> Figure:
        results, record = self._results, self._observations.record(site)
        facts = results.rows("sites" if site in results.sites.index else "ungauged", "site_id", site).iloc[0]
        estimates = results.rows("estimates", "site_id", site)
        for axes in (self._series, self._frequency):
            canvas.wipe(axes)
        keys = self._draw_series(record) + draw_frequency(self._frequency, results, record, estimates)
        canvas.legend_below(self._figure, keys, 4)
        canvas.set_title(self._figure, wording.printable(f"{site}  {facts['name']}", 52))
        self._subtitle.set_text(textwrap.fill(wording.printable(self._status(facts, estimates), 240), 125))
        return self._figure

    def _status(self, facts: pd.Series, estimates: pd.DataFrame) -> str:
        if facts["reason"]:
            return f"Left out: {facts['reason']}."
        flags = flags_in(";".join(estimates["flags"]))
        place = "Own pooling group" if self._results.pooling_groups else f"Region {facts['region']}"
        return ". ".join([place, *(wording.flag_named(flag).label for flag in flags)]) + "."

    def _draw_series(self, record: Record | None) -> list[Artist]:
        axes, keys = self._series, []
        axes.tick_params(labelleft=record is not None, labelbottom=record is not None)
        if record is None:
            canvas.say(axes, "No annual maxima")
            return []
        history = record.history
        if not np.array_equal(record.values, record.analysed):
            keys += axes.plot(record.years, record.values, label="Before detrending", **_AS_READ)
        keys += axes.plot(record.years, record.analysed, label="Annual maxima", clip_on=False, **_GAUGED)
        if len(history.years):
            label = "Historical floods" + (", not used" if history.unused_because else "")
            keys += axes.plot(history.years, history.values, label=label, **_HISTORICAL)
        if record.trend:
            keys += axes.plot(record.years[[0, -1]], record.trend, color=palette.GREY, label="Sen's slope")
        values = np.concatenate([record.values, record.analysed, history.values])
        axes.set_xlim(canvas.padded(np.append(record.years, history.years), 6))
        axes.set_ylim(values.min(initial=0) * 1.05, values.max(initial=0) * 1.05 or 1)
        return list(keys)


def value_label(results: View) -> str:
    return f"Annual maximum ({wording.printable(wording.units_label(results.units), 24)})"


def draw_frequency(axes: Axes, results: View, record: Record | None, estimates: pd.DataFrame) -> list[Artist]:
    periods, values = [results.periods], [estimates["quantile"].to_numpy(float)]
    keys: list[Artist] = []
    for method, rows in estimates.groupby("method", sort=False):
        label = method_labels()[method]
        label += f" ({rows['distribution'].iloc[0].upper()})" if method == "index_flood_selected" else ""
        x = gumbel_variate(rows["return_period"].to_numpy(float))
        marker, size = ("_", 10) if len(x) == 1 else ("|", 3)  # the lines only join these marks
        style = canvas.stroke(palette.method_stroke(method), marker=marker, ms=size)
        keys += axes.plot(x, rows["quantile"], label=label, **style)
        if method in ("index_flood_gev", "ungauged"):
            band(axes, rows["return_period"], rows["lower"], rows["upper"], SITE_BAND)
            level = wording.percent(results.config.confidence)
            keys.append(band_key(f"Its {level} bounds", SITE_BAND))
            values.append(rows["upper"].to_numpy(float))
    if record:
        history = record.history
        axes.plot(gumbel_variate(record.periods), record.analysed, clip_on=False, **_GAUGED)
        axes.plot(gumbel_variate(history.periods), history.values, **_HISTORICAL)
        periods += [record.periods, history.periods]
        values += [record.analysed, history.values]
    if estimates.empty:
        canvas.say(axes, "No estimates")
    shown, spanned = np.concatenate(values), np.concatenate(periods)
    axes.tick_params(labelleft=len(shown) > 0)
    axes.set_ylim(shown.min(initial=0) * 1.05, shown.max(initial=0) * 1.05 or 1)
    canvas.frequency_axis(axes, np.nanmin(spanned), np.nanmax(spanned))
    return keys
