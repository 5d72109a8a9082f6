"""A site's peaks on its hydrograph, and how its estimate moves with the threshold.

Each function draws from the site's own rows of the tables, and gives the keys for a legend.
"""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from regfreq.report import palette, wording
from regfreq.report.figures import canvas, scales
from regfreq.report.figures.growth import CURVE_BAND, SITE_BAND, band_key

_PEAKS = canvas.dots(palette.INK, size=2.6)
_THRESHOLD = canvas.stroke((palette.VERMILION, (5, 2)), linewidth=0.9)
_CHOSEN = canvas.dots(palette.VERMILION, size=7, hollow=True)


def draw_peaks(
    ax: Axes,
    hydrograph: pd.DataFrame,
    peaks: pd.DataFrame,
    threshold: float | None,
    units: str = "",
    word: str = "value",
) -> list[Line2D]:
    """From hydrographs.csv and peaks.csv. `threshold` is that of threshold_sites.csv, if the site has one."""
    ax.set(xlabel="Year", ylabel=scales.in_units(wording.capitalised(word), units))
    if hydrograph.empty:
        canvas.blank(ax, "No daily series")
        return []
    first, last = _years(hydrograph["first_day"]), _years(hydrograph["last_day"]) + 1 / 365.25
    gaps = 2 * (np.flatnonzero(first[1:] - last[:-1] > 1 / 730) + 1)
    x = np.insert(np.column_stack([first, last]).ravel(), gaps, np.nan)
    low, high = (
        np.insert(hydrograph[edge].to_numpy(float).repeat(2), gaps, np.nan) for edge in ("low", "high")
    )
    ax.fill_between(x, low, high, color=CURVE_BAND, linewidth=0.3)
    keys: list[Line2D] = [band_key("Range of the series", CURVE_BAND)]
    keys += ax.plot(_years(peaks["date"]), peaks["value"], label="Independent peaks", zorder=3, **_PEAKS)
    if threshold is not None:
        keys += ax.plot([first[0], last[-1]], [threshold] * 2, label="Threshold", **_THRESHOLD)
    ax.set_xlim(scales.padded(x, 2))
    ax.set_ylim(min(np.nanmin(low), 0) * 1.05, np.nanmax(high) * 1.05 or 1)
    ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    scales.with_thousands(ax)
    return keys


def draw_sensitivity(
    ax: Axes, sensitivity: pd.DataFrame, confidence: float, units: str = "", word: str = "value"
) -> list[Line2D]:
    """From threshold_sensitivity.csv. The number over each point is its peaks a year."""
    ax.set_xlabel(scales.in_units("Threshold", units))
    if sensitivity.empty:
        canvas.blank(ax, "No estimate from peaks")
        return []
    rows = sensitivity.sort_values("threshold")
    x, chosen = rows["threshold"].to_numpy(float), rows[rows["chosen"]]
    if len(rows) == 1:
        ax.vlines(x, rows["lower"], rows["upper"], color=SITE_BAND, linewidth=6, zorder=1)
    else:
        ax.fill_between(x, rows["lower"], rows["upper"], color=SITE_BAND, linewidth=0)
    line = canvas.stroke((palette.BLUE, ()), marker="o", ms=2.6)
    keys: list[Line2D] = [*ax.plot(x, rows["quantile"], label="Estimate, with its peaks a year", **line)]
    keys.append(band_key(f"Its {wording.percent(confidence)} bounds", SITE_BAND))
    keys += ax.plot(chosen["threshold"], chosen["quantile"], label="Threshold in use", **_CHOSEN)
    for threshold, flood, rate in zip(x, rows["quantile"], rows["peaks_per_year"], strict=True):
        ax.annotate(
            f"{rate:.2g}", (threshold, flood), (0, 6), textcoords="offset points", ha="center", size=6
        )
    period = wording.period_label(rows["return_period"].iloc[0])
    ax.set_ylabel(scales.in_units(f"{period}-year {word}", units))
    ax.set_xlim(scales.padded(x, 0.2 * x.max()))
    ax.set_ylim(0, 1.1 * rows["upper"].max() or 1)
    scales.with_thousands(ax)
    return keys


def _years(dates: pd.Series) -> np.ndarray:
    """As numbers, from dates or from their text in a saved table."""
    return 1970 + np.asarray(dates, "datetime64[s]").astype(float) / (365.2425 * 86_400)
