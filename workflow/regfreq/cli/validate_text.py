"""Validation scores as text for people."""

import textwrap
from pathlib import Path

import pandas as pd

from regfreq.config.durations import duration_label
from regfreq.config.schema import Config
from regfreq.estimators.ungauged.floods import leave_one_out_scores
from regfreq.report.verdicts import sentences
from regfreq.storage import files, layout
from regfreq.validation.scoring import REFERENCE

_WIDTH = 100


def described(folder: Path, config: Config) -> str:
    scores = files.read_table(folder / layout.VALIDATION)
    period, splits = scores[["return_period", "splits"]].iloc[0]
    forward = files.read_table(folder / layout.VALIDATION_FORWARD)
    figures = sorted(folder.glob("figures/validation*"), key=lambda path: (path.suffix != ".png", path))
    said = sentences(scores, forward, config.regions, config.variable)
    ahead = forward[forward["return_period"] == period]
    return "\n".join([
        *(textwrap.fill(sentence, _WIDTH) + "\n" for sentence in said),
        "Skill is how far the quantile loss is below that of the plain at-site GEV, with its standard error.",
        "Exceeded is how often the flood was exceeded, over how often it should be: 1 is right.",
        "",
        *(["The years after the cuts:", _table(_together(ahead)), ""] * bool(len(ahead))),
        f"Half of the years{' of simulated gauges' * config.simulated}, at random, in {splits:.0f} splits:",
        _table(_together(scores)),
        "",
        verdict(_together(scores)),
        *_by_duration(scores, config),
        _ungauged(files.read_table(folder / layout.VALIDATION_UNGAUGED), config.confidence),
        f"Scores: {folder / layout.VALIDATION} and {folder / layout.VALIDATION_FORWARD}",
        *(f"Figure: {figure}" for figure in figures[:1]),
        f"Report: {folder / layout.REPORT}",
    ])  # fmt: skip


def _together(scores: pd.DataFrame) -> pd.DataFrame:
    return scores[scores["duration"].isna()] if "duration" in scores else scores


def _by_duration(scores: pd.DataFrame, config: Config) -> list[str]:
    if "duration" not in scores:
        return []
    own = scores[(scores["method"] == config.design.method) & scores["duration"].notna()]
    own = own.assign(regions=own["duration"].map(duration_label))
    return ["", "Each duration, on the random years:", _table(own, "Duration", "duration"), ""]


def verdict(scores: pd.DataFrame) -> str:
    rivals = scores[scores["method"] != REFERENCE[0]].sort_values("skill", ascending=False, kind="stable")
    best = rivals.iloc[0]
    if round(best["skill"], 6) <= 0:
        return "No method did better than the plain at-site GEV."
    regions = f" with regions by {best['regions']}" if best["regions"] else ""
    clear = "more than" if best["skill"] > best["skill_se"] else "no more than"
    close = (rivals["skill"].iloc[1:] >= best["skill"] - best["skill_se"]).sum()
    return (
        f"Best on the random years: {best['method']}{regions}. "
        f"It beats the plain at-site GEV by {best['skill']:.1f}%, "
        f"which is {clear} its standard error of {best['skill_se']:.1f}%.\n"
        f"Within that standard error of it: {close} of the {len(rivals) - 1} others."
    )


def _table(scores: pd.DataFrame, heading: str = "Regions", order: str = "skill") -> str:
    lines = [f"{'Method':<22}{heading:<11}{'Skill, %':>16}{'Exceeded':>17}"]
    lines += [
        f"{row.method:<22}{row.regions:<11}{row.skill:>z7.1f} +/- {row.skill_se:4.1f}"
        f"{row.exceedance_ratio:>8.2f} +/- {row.exceedance_se * row.return_period:4.2f}"
        for row in scores.sort_values(order, ascending=order != "skill", kind="stable").itertuples()
    ]
    return "\n".join(lines)


def _ungauged(left_out: pd.DataFrame, confidence: float) -> str:
    if left_out.empty:
        return "The index flood was not scored at held-out sites: see logs/scores.log."
    scores = leave_one_out_scores(left_out)
    at = f" at {duration_label(left_out['duration'].iloc[0])}" if "duration" in left_out else ""
    return (
        f"Leaving out each of {scores['sites']:,} gauges, its index flood{at} is predicted with a factorial "
        f"standard error of {scores['factorial_error']:.2f}; the {confidence:.0%} bounds hold "
        f"{scores['coverage']:.0%} of them."
    )
