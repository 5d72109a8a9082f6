"""Validation scores in plain sentences, for the terminal and the report."""

import pandas as pd

from regfreq.config.analysis import RegionSettings
from regfreq.estimators.registry import method_labels

_BEYOND_CHANCE = 1.96  # standard errors


def way_of(regions: RegionSettings) -> str:
    return "refined" if regions.refine else regions.method


def own_scores(scores: pd.DataFrame, way: str, period: float) -> pd.DataFrame:
    """The rows of the methods that a study gives, with its own way of pooling, indexed by method."""
    way = way if (scores["regions"] == way).any() else "single"
    own = scores["regions"].isin([way, ""]) & (scores["return_period"] == period)
    own &= scores["duration"].isna() if "duration" in scores else True
    rows = scores[own].set_index("method")
    return rows.loc[[method for method in method_labels() if method in rows.index]]


def chance_of(score: pd.Series) -> str:
    """Whether an exceedance ratio differs from 1 by more than the years scored can explain.

    The standard error is scaled to the promised rate, as in a score test, and is at least the binomial one.
    """
    promised, rate = 1 / score["return_period"], score["exceedance_rate"]
    shared = score["exceedance_se"] ** 2 * promised / rate if rate else 0.0
    variance = max(shared, promised * (1 - promised) / score["test_values"])
    if abs(rate - promised) <= _BEYOND_CHANCE * variance**0.5:
        return "within chance"
    return "too often, beyond chance" if score["exceedance_ratio"] > 1 else "too seldom, beyond chance"


def preferred(scores: pd.DataFrame) -> str:
    """The recommended estimate, unless another has a clearly lower loss and is no worse in its promise."""
    best = scores["skill"].idxmax()
    if "recommended" not in scores.index:
        return best
    own, rival = scores.loc["recommended"], scores.loc[best]
    is_clear = rival["skill"] - own["skill"] > _BEYOND_CHANCE * rival["lead_se"]
    keeps_promise = (
        chance_of(rival) == "within chance" or rival["exceedance_ratio"] <= own["exceedance_ratio"]
    )
    return best if is_clear and keeps_promise else "recommended"


def sentences(
    random: pd.DataFrame, forward: pd.DataFrame, regions: RegionSettings, noun: str = "flood"
) -> list[str]:
    """How often each estimate was exceeded, whether that is beyond chance, and which to prefer here."""
    period, labels, way = random["return_period"].iloc[0], method_labels(), way_of(regions)
    drawn, ahead = own_scores(random, way, period), own_scores(forward, way, period)
    said = [f"On years drawn at random, {_exceeded(drawn, period, noun)}"]
    if len(ahead):
        cuts, years = str(ahead["cuts"].iloc[0]).replace(";", ", "), ahead["horizon"].iloc[0]
        said.append(
            f"Fitted up to {cuts} and tried on the next {years} years, {_exceeded(ahead, period, noun)}"
        )
    else:
        said.append("The records are too short to try the estimates on the years after a cut.")
    judged = ahead if len(ahead) else drawn
    choice, test = preferred(judged), "on the years ahead" if len(ahead) else "on the random years"
    if choice == "recommended":
        said.append(f"Prefer the recommended estimate here: no other did clearly better {test}.")
    else:
        lead = judged.at[choice, "skill"] - judged["skill"].get("recommended", 0.0)
        said.append(f"Prefer {labels[choice]} here: {test}, its skill leads by {lead:.1f} points.")
    if len(ahead) and chance_of(ahead.loc[choice]).startswith("too often"):
        remedy = "" if "outlook" in ahead.index else ", and try the outlook, which counts change"
        said.append(f"Even so it has been too low for the years ahead. Allow a margin{remedy}.")
    return said


def _exceeded(scores: pd.DataFrame, period: float, noun: str) -> str:
    labels = method_labels()
    groups: dict[str, list[str]] = {}
    for method, score in scores.iterrows():
        groups.setdefault(chance_of(score), []).append(f"{labels[method]} {score['exceedance_ratio']:.2f}")
    listed = " ".join(f"{verdict.capitalize()}: {'; '.join(some)}." for verdict, some in groups.items())
    return (
        f"the {period:g}-year {noun} was exceeded this many times as often as promised (1 is right). {listed}"
    )
