"""Each estimator's skill, and how often its flood was exceeded: in held-out years, and in the years ahead."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from regfreq.report import palette, wording
from regfreq.report.figures import canvas, scales
from regfreq.report.figures.growth import PERIOD_LABEL, SITE_BAND, band_key
from regfreq.report.view import View

_ROW, _FORWARD_HEIGHT = 0.16, 3.9
_PROMISED: dict[str, Any] = {"color": palette.GREY, "linewidth": 0.7, "zorder": 1}
_YARDSTICKS = ("at_site_plain", "fixed_blend")


def validation_figure(results: View) -> Figure:
    scores, ahead = _overall(results, "validation"), _overall(results, "validation_forward")
    period, groups = scores["return_period"].iloc[0], scores.groupby("regions", sort=False)
    rows, raised = len(scores) + len(groups), _FORWARD_HEIGHT * bool(len(ahead))
    word = wording.printable(results.words.one, 20)
    title = f"The {wording.period_label(period)}-year {word} on held-out years"
    subtitle = (
        f"{scores['splits'].iloc[0]} random halvings of the years. Bars reach one standard error each way."
    )
    subtitle += " All durations together." * ("duration" in results["validation"])
    figure = canvas.new_figure(raised + rows * _ROW + 1.2, results.config.simulated, title, subtitle)
    skill, exceeded = (
        canvas.panel(figure, (left, raised + 0.5, 2.35, rows * _ROW), label, "")
        for left, label in [
            (2.0, "Loss below the plain at-site GEV's (%)"),
            (4.6, "Exceedances, observed over promised"),
        ]
    )
    canvas.heading(skill, "Skill: higher is better")
    canvas.heading(exceeded, "Exceedance ratio: 1 is right")
    labels: dict[float, str] = {}
    row = 0
    for regions, group in groups:
        place, way = (
            (1.95, raised + 0.5 + (rows - row - 0.6) * _ROW),
            wording.WAYS_OF_POOLING.get(regions, regions),
        )
        figure.texts.append(
            canvas.write(figure, *place, way, ha="right", va="center_baseline", size=7, weight="bold")
        )
        for score in group.itertuples():
            row, colour = row + 1, palette.method_stroke(score.method)[0]
            _draw_score(skill, row, score.skill, score.skill_se, colour)
            _draw_score(exceeded, row, score.exceedance_ratio, score.exceedance_se * period, colour)
            labels[row] = wording.printable(results.methods.get(score.method, score.method), 32)
        row += 1
    for axes, target, names in ((skill, 0, labels), (exceeded, 1, dict.fromkeys(labels, ""))):
        axes.set_xlim(scales.padded(np.hstack([target, *(line.get_xdata() for line in axes.lines)]), 0.2))
        axes.set_ylim(rows - 0.4, -0.6)
        axes.plot([target] * 2, axes.get_ylim(), color=palette.INK, linewidth=0.7, zorder=1)
        scales.set_ticks(axes.yaxis, names)
        axes.spines["left"].set_visible(False)
    if len(ahead):
        _draw_forward(figure, results, ahead)
    return figure


def _overall(results: View, name: str) -> pd.DataFrame:
    """The scores of all durations together."""
    table = results[name] if name in results else pd.DataFrame()
    return table[table["duration"].isna()] if "duration" in table else table


def _draw_score(axes: Axes, row: int, value: float, error: float, colour: str) -> None:
    style = canvas.dots(colour, size=3.8, linestyle="-", color=colour, linewidth=1, markevery=[1])
    axes.plot([value - error, value, value + error], [row] * 3, **style)


def _draw_forward(figure: Figure, results: View, scores: pd.DataFrame) -> None:
    """Each estimator under the first way of pooling, which is the study's own."""
    first = scores.iloc[0]
    cuts = str(first["cuts"]).replace(";", ", ")
    subtitle = f"Fitted up to {cuts}, and scored on the next {first['horizon']} years. "
    subtitle += "Above the grey line is unsafe."
    figure.texts += [
        canvas.write(figure, 0.1, 3.68, "Exceedances in the years that followed", size=9, weight="bold"),
        canvas.write(figure, 0.1, 3.51, canvas.wrapped(subtitle, 1)),
    ]
    counts = canvas.panel(figure, (0.75, 1.0, 2.6, 2.3), "Promised exceedances", "Observed exceedances", 0.5)
    ratios = canvas.panel(figure, (4.1, 1.0, 2.85, 2.3), PERIOD_LABEL, "Observed over promised", 0.36)
    scores = scores[~scores["method"].isin(_YARDSTICKS)]
    scores = scores[scores["regions"] == scores.groupby("method")["regions"].transform("first")]
    keys: list[Line2D] = []
    highest = [1.5, scores["exceedance_ratio"].max()]
    for method in sorted(scores["method"].unique(), key=lambda method: method != "recommended"):
        rows = scores[scores["method"] == method].sort_values("return_period")
        periods, ratio, tested = rows[["return_period", "exceedance_ratio", "test_values"]].to_numpy(float).T
        width = 0.9 if keys else 1.6
        style = canvas.stroke(palette.method_stroke(method), linewidth=width, marker="o", ms=2 * width, mew=0)
        counts.plot(tested / periods, np.where(ratio > 0, ratio * tested / periods, np.nan), **style)
        keys += ratios.plot(
            periods, ratio, label=wording.printable(results.methods.get(method, method), 40), **style
        )
        if len(keys) == 1:
            error = rows["exceedance_se"].to_numpy(float) * periods
            ratios.fill_between(
                periods, ratio - error, ratio + error, color=SITE_BAND, linewidth=0, zorder=0.8
            )
            keys.append(band_key("Its standard error", SITE_BAND))
            highest += list(ratio + error)
    spanned = np.vstack([line.get_xydata() for line in counts.lines]).ravel()
    for which in "xy":
        scales.log_axis(counts, which, spanned)
    scales.log_axis(ratios, "x", scores["return_period"].to_numpy(float))
    ratios.set_ylim(0, 1.05 * np.nanmax(highest))
    counts.plot(counts.get_xlim(), counts.get_xlim(), **_PROMISED)
    ratios.plot(ratios.get_xlim(), [1, 1], **_PROMISED)
    canvas.legend_below(figure, keys, 0.6)
