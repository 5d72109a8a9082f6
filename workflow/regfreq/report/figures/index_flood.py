"""The index flood against area, on which a site in other units, or an extrapolation, stands out."""

import numpy as np
from matplotlib.figure import Figure

from regfreq.report import palette, wording
from regfreq.report.figures import canvas, scales
from regfreq.report.figures.network import at_duration
from regfreq.report.figures.study import Styles, region_dots, region_keys
from regfreq.report.view import View

_UNGAUGED = canvas.dots(palette.INK, "D", 6, hollow=True, mfc="white", zorder=4)
_FITTED = canvas.stroke((palette.INK, (5, 2)), linewidth=0.8, zorder=3)


def index_figure(results: View, styles: Styles) -> Figure:
    """Without an area, as for rainfall, the first feature that is a number stands in."""
    numbers = [name for name in results.features if results.used[name].dtype.kind in "fi"]
    feature = results.area if results.area in numbers else next(iter(numbers), None)
    simulated, name = results.config.simulated, wording.printable(results.words.say("Index flood"), 24)
    sites, logarithmic = results.used, feature == results.area
    x = sites[feature].to_numpy(float) if feature else np.full(len(sites), np.nan)
    y = results.reference_floods["index_flood"].reindex(sites.index).to_numpy(float)
    shown = (y > 0) & (x > 0 if logarithmic else np.isfinite(x))
    if feature is None or not shown.any():
        return canvas.new_figure(
            0.7, simulated, name, "There is no plot, because no site has an area or other feature."
        )

    ungauged = results["ungauged"][[feature, "index_flood", "lower", "upper"]].dropna().to_numpy(float)
    ungauged = ungauged[ungauged[:, 0] > 0] if logarithmic else ungauged
    keys = region_keys(results, styles)
    by_region, remarks = bool(keys), [f"The {results.config.index_flood} annual maximum of each gauge."]
    if len(ungauged):
        keys.append(canvas.key(f"Ungauged, {wording.percent(results.config.confidence)} bounds", **_UNGAUGED))
    below = canvas.legend_height(keys)
    figure = canvas.new_figure(5.1 + below, simulated)
    label = wording.printable(feature, 24)
    axes = canvas.panel(
        figure, (0.8, 0.45 + below, 6.1, 4.0), label, scales.in_units(name, results.units), 0.58
    )
    size = float(np.clip(20 / shown.sum() ** 0.25, 2, 5))
    x, y, sites = x[shown], y[shown], sites[shown]
    for region, rows in sites.groupby("region").indices.items() if by_region else []:
        axes.plot(x[rows], y[rows], **region_dots(styles[region], size))
    if not by_region:
        axes.plot(x, y, **canvas.dots(palette.BLUE, size=size, alpha=0.6))
    at, floods, lower, upper = ungauged.T
    axes.vlines(at, lower, upper, color=palette.INK, linewidth=0.7, zorder=3)
    axes.plot(at, floods, **_UNGAUGED)
    scales.log_axis(axes, "y", np.concatenate([y, lower, upper]))
    if logarithmic:
        scales.log_axis(axes, "x", np.append(x, at))
    else:
        axes.set_xlim(scales.padded(np.append(x, at), 1e-6 * np.abs(x).max() or 1))
    if logarithmic and len(np.unique(x)) > 2:
        (power, level), ends = np.polyfit(np.log(x), np.log(y), 1), np.array([x.min(), x.max()])
        axes.plot(ends, np.exp(level) * ends**power, **_FITTED)
        remarks.append(
            f"The dashed line, by least squares, grows as area to the power {wording.decimals(power)}."
        )
    if not shown.all():
        remarks.append(f"Not shown, for want of a value: {wording.counted(int((~shown).sum()), 'gauge')}.")
    canvas.set_titles(
        figure, f"{name} against {label}{at_duration(results)}", canvas.wrapped(" ".join(remarks), 2)
    )
    canvas.legend_below(figure, keys)
    return figure
