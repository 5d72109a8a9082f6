"""Scores on held-out years: each estimator's skill, and how often its flood was exceeded."""

from matplotlib.figure import Figure

from regfreq.estimators.registry import method_labels
from regfreq.report import palette, wording
from regfreq.report.figures import canvas
from regfreq.report.view import View

_ROW = 0.16


def validation_figure(results: View) -> Figure:
    scores = results["validation"]
    period, groups = scores["return_period"].iloc[0], scores.groupby("regions", sort=False)
    rows = len(scores) + len(groups)
    title = f"The {wording.period_label(period)}-year flood on held-out years"
    figure = canvas.new_figure(rows * _ROW + 1.2, results.config.simulated, title)
    canvas.subtitle(figure).set_text(
        f"{scores['splits'].iloc[0]} random halvings of the years. Bars reach one standard error each way."
    )
    skill = canvas.panel(figure, (2.0, 0.5, 2.35, rows * _ROW), "Loss below the plain at-site GEV's (%)", "")
    exceeded = canvas.panel(figure, (4.6, 0.5, 2.35, rows * _ROW), "Exceedances, observed over promised", "")
    skill.set_title("Skill: higher is better")
    exceeded.set_title("Exceedance ratio: 1 is right")
    labels: list[str] = []
    for regions, group in groups:
        labels.append(wording.WAYS_OF_POOLING.get(regions, regions))
        for score in group.itertuples():
            colour = palette.method_stroke(score.method)[0]
            style = canvas.dots(colour, size=3.8, ecolor=colour, elinewidth=1)
            skill.errorbar(score.skill, len(labels), xerr=score.skill_se, **style)
            exceeded.errorbar(score.exceedance_ratio, len(labels), xerr=score.exceedance_se * period, **style)
            labels.append(method_labels("validation").get(score.method, score.method))
    for axes, target, names in ((skill, 0, labels), (exceeded, 1, [])):
        axes.axvline(target, color=palette.INK, linewidth=0.7, zorder=1)
        axes.set_yticks(range(rows), names)
        axes.set_ylim(rows - 0.4, -0.6)
        axes.spines["left"].set_visible(False)
    for label in skill.get_yticklabels():
        label.set_fontweight("bold" if label.get_text() in wording.WAYS_OF_POOLING.values() else "normal")
    return figure
