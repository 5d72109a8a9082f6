"""The scores on held-out years and sites, laid out for the page."""

from typing import Any

import numpy as np
import pandas as pd

from regfreq.estimators.ungauged.floods import leave_one_out_scores
from regfreq.report import verdicts
from regfreq.report.page.plain import numbers
from regfreq.report.view import View


def is_scored(results: View) -> bool:
    return results.config.validation.enabled and "validation" in results


def design_method(results: View) -> str:
    """That of the gauges for which the engineer made no choice of their own."""
    design = results.design_floods
    usual = design.loc[(design["chosen_for"] != "site") & (design["method"] != "ungauged"), "method"]
    return usual.mode().iloc[0] if len(usual) else results.config.design.method


def _tables(results: View) -> tuple[pd.DataFrame, pd.DataFrame]:
    """On random years and on the years ahead. A folder of the first release lacks the second."""
    random = results["validation"]
    return random, results["validation_forward"] if "validation_forward" in results else random.iloc[:0]


def own_scores(results: View) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Of those two, the rows with regions formed the way this study forms them, by method."""
    (random, forward), way = _tables(results), verdicts.way_of(results.config.regions)
    period = random["return_period"].iloc[0]
    return verdicts.own_scores(random, way, period), verdicts.own_scores(forward, way, period)


def sentences(results: View) -> list[str]:
    return [results.words.say(text) for text in verdicts.sentences(*_tables(results), results.config.regions)]


def scores(results: View) -> dict[str, Any]:
    (drawn, ahead), table, left_out = (
        own_scores(results),
        results["validation"],
        results["validation_ungauged"],
    )
    shown = design_method(results) if design_method(results) in drawn.index else drawn.index[0]
    way, each = drawn.at["index_flood_gev", "regions"], table.iloc[:0]
    if "duration" in table:
        own = (table["method"] == shown) & (table["regions"] == drawn.at[shown, "regions"])
        table, each = table[table["duration"].isna()], table[table["duration"].notna() & own]
    return {
        "sentences": sentences(results),
        "way": way,
        "own": drawn.iloc[0],
        "random": _laid_out(table),
        "forward": _laid_out(ahead.reset_index()) if len(ahead) else None,
        "durations": _laid_out(each) if len(each) else None,
        "ungauged": leave_one_out_scores(left_out) if len(left_out) else None,
    }


def exceedances(results: View) -> dict[str, Any] | None:
    """For the picture: by method, the observed share of exceedances at each return period."""
    if not is_scored(results):
        return None
    (random, forward), way = _tables(results), verdicts.way_of(results.config.regions)
    table = forward if len(forward) else random
    own = pd.concat([verdicts.own_scores(table, way, period) for period in np.unique(table["return_period"])])
    wanted = ["return_period", "exceedance_rate", "exceedance_se", "test_values"]
    return {
        "ahead": len(forward) > 0,
        "design": design_method(results),
        "methods": {method: numbers(rows[wanted]) for method, rows in own.groupby(level=0, sort=False)},
    }


def _laid_out(table: pd.DataFrame) -> dict[str, Any]:
    table = table.assign(ratio_se=table["exceedance_se"] * table["return_period"])
    skill_bars, skill_target = _bars(table["skill"], table["skill_se"], 0)
    ratio_bars, ratio_target = _bars(table["exceedance_ratio"], table["ratio_se"], 1)
    chances = [verdicts.chance_of(score) for _, score in table.iterrows()]
    table = table.assign(skill_bar=skill_bars, ratio_bar=ratio_bars, chance=chances)
    return {"rows": table.to_dict("records"), "skill_target": skill_target, "ratio_target": ratio_target}


def _bars(values: pd.Series, errors: pd.Series, target: float) -> tuple[list[list[float]], float]:
    """Each (low, value, high), and the target, in percent of a cell's width."""
    bars = np.nan_to_num(values.to_numpy(float)[:, None] + np.outer(errors.fillna(0), [-1, 0, 1]), nan=target)
    low, span = min(bars.min(), target), np.ptp(np.append(bars, target)) or 1
    return (4 + 92 * (bars - low) / span).round(1).tolist(), round(4 + 92 * (target - low) / span, 1)
