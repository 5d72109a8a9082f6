"""A site's figure: its series and its frequency curves, or with several durations its IDF curves."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from regfreq.errors import InputError
from regfreq.report import outputs, palette, wording
from regfreq.report.figures import canvas, frequency, idf, scales, threshold
from regfreq.report.figures.lettering import Legend, in_columns
from regfreq.report.figures.network import at_duration, whole_network
from regfreq.report.observations import Observations
from regfreq.report.view import View, flags_in

_AS_READ = canvas.dots(palette.PALE, size=2.6)
_STATUS_LINES = 5
_LEGEND, _THRESHOLD_ROW = 0.8, 2.9  # heights in inches


def site_ids(results: View) -> list[str]:
    return list(
        dict.fromkeys([*results["sites"]["site_id"].tolist(), *results["ungauged"]["site_id"].tolist()])
    )


def site_stems(results: View) -> dict[str, str]:
    """Of the sites that `report.site_figures` asks for."""
    wanted = results.config.report.site_figures
    stems = outputs.file_stems("site", site_ids(results) if wanted else [])
    if isinstance(wanted, str):
        return stems
    if unknown := [site for site in wanted if site not in stems]:
        raise InputError(f"report.site_figures: there is no site '{unknown[0]}'. Check its id.")
    return {site: stems[site] for site in wanted}


class SiteFigure:
    """One figure, redrawn for each site. Peaks over a threshold have a second row."""

    def __init__(self, results: View) -> None:
        self._results, self._network = results, whole_network(results)
        self._observations = Observations(results.main)
        peaks = "hydrographs" in results and not results.durations
        self._raised = _THRESHOLD_ROW * peaks
        bottom = self._raised + _LEGEND + 0.4
        figure = self._figure = canvas.new_figure(bottom + 3.37, results.config.simulated)
        boxes = [(0.75, bottom, 2.55, 2.35), (4.1, bottom, 2.85, 2.35)]
        boxes += [(0.75, 0.75, 3.5, 2.05), (5.05, 0.75, 1.9, 2.05)] * peaks
        self._panels = [canvas.panel(figure, box, "", "", 0.55) for box in boxes]

    def drawn(self, site: str) -> Figure:
        results, figure, (left, right, *below) = self._results, self._figure, self._panels
        for axes in self._panels:
            canvas.wipe(axes)
        if results.durations:
            idf.draw_depths(left, results, site)
            keys = idf.draw_idf(right, results, site)
        else:
            keys = frequency.draw_frequency(right, results, self._observations, site)
            keys += self._draw_series(left, site)
        canvas.legend_below(figure, keys, self._raised + _LEGEND)
        if below:
            columns = in_columns(self._draw_threshold(site, *below), canvas.WIDTH)
            figure.add_artist(Legend(columns, 0.26, figure.dpi_scale_trans))
        gauged = site in self._network.sites.index
        facts = self._network.rows("sites" if gauged else "ungauged", "site_id", site).iloc[0]
        title = wording.printable(f"{site}  {facts['name']}", 52 if results.config.simulated else 72)
        canvas.set_titles(figure, title, self._status(facts, gauged))
        return figure

    def _status(self, facts: pd.Series, gauged: bool) -> str:
        results, site = self._results, facts["site_id"]
        design = frequency.design_rows(results, site)
        if design.empty:
            reason = results.words.say(facts["reason"])
            return canvas.wrapped(f"No estimates: {reason}." if reason else "No estimates.", _STATUS_LINES)
        place = "Own pooling group" if self._network.pooling_groups else f"Region {facts['region']}"
        flags = flags_in(";".join(results.rows("estimates", "site_id", site)["flags"]))
        labels = " ".join(f"{results.words.say(wording.flag_named(flag).label)}." for flag in flags)
        parts = [f"{place}." if gauged else f"Ungauged. {place}.", _headline(results.main, site)]
        lines = [canvas.wrapped(" ".join(parts), 2), canvas.wrapped(_formula(results, site), 1)]
        head, remarks = "\n".join(filter(None, lines)), f"{design['attention'].iloc[0]} {labels}"
        return head + "\n" + canvas.wrapped(remarks, _STATUS_LINES - 1 - head.count("\n"))

    def _draw_series(self, axes: Axes, site: str) -> list[Line2D]:
        """Returns the keys that the frequency curve lacks."""
        record, aside = self._observations.record(site), frequency.set_aside(self._observations, site)
        axes.set(xlabel="Year", ylabel=scales.value_label(self._results))
        keys: list[Line2D] = []
        for group, style in aside:
            axes.plot(group.years, group.values, **style)
        if record:
            if not np.array_equal(record.values, record.analysed):
                keys += axes.plot(record.years, record.values, label="Before detrending", **_AS_READ)
            axes.plot(record.years, record.analysed, clip_on=False, **frequency.GAUGED)
            axes.plot(record.history.years, record.history.values, **frequency.HISTORICAL)
        if not axes.lines:
            canvas.blank(axes, "No annual maxima")
            return keys
        years, values = np.vstack([line.get_xydata() for line in axes.lines]).T
        if record and record.trend:
            keys += axes.plot(record.years[[0, -1]], record.trend, color=palette.GREY, label="Sen's slope")
        axes.set_xlim(scales.padded(years, 6))
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
        frequency.from_zero(axes, values)
        return keys

    def _draw_threshold(self, site: str, left: Axes, right: Axes) -> list[Line2D]:
        results, word = self._results, self._results.words.one
        series, peaks, fits, sensitivity = (
            results.rows(name, "site_id", site)
            for name in ("hydrographs", "peaks", "threshold_sites", "threshold_sensitivity")
        )
        level = float(fits["threshold"].iloc[0]) if len(fits) else None
        right.set_ylabel("")
        keys = threshold.draw_peaks(
            left, series, peaks, level, results.units, "flow" if word == "flood" else word
        )
        return keys + threshold.draw_sensitivity(
            right, sensitivity, results.config.confidence, results.units, word
        )


def _headline(results: View, site: str) -> str:
    if site not in results.reference_design.index:
        return ""
    row, period = results.reference_design.loc[site], wording.period_label(results.reference_period)
    flood, lower, upper, textbook = map(_rounded, row[["quantile", "lower", "upper", "index_flood_gev"]])
    text = f"Design {results.words.one}, {period} years{at_duration(results)}: {flood}"
    text += f" {wording.units_label(results.units)}" * bool(results.units)
    text += f" ({wording.percent(results.config.confidence)} bounds {lower} to {upper})" * bool(upper)
    return f"{text}." + f" By the regional GEV: {textbook}." * bool(textbook)


def _rounded(value: float) -> str:
    return f"{float(f'{value:.4g}'):,.10g}" if np.isfinite(value) else ""


def _formula(results: View, site: str) -> str:
    """With one return period, a power of T would pass for a law that holds at the others."""
    if (
        "idf" not in results
        or len(results.periods) == 1
        or (fits := results.rows("idf", "site_id", site)).empty
    ):
        return ""
    fit = fits.iloc[0]
    formula = f"{fit['a']:.5g} T^{fit['m']:.4f} / (minutes + {fit['b']:.4g})^{fit['c']:.4f}"
    return f"Intensity per hour ≈ {formula}, within {np.ceil(100 * fit['largest_error']):.0f}%."
