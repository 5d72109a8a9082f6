"""Skill on held-out years.

Each year goes at random to a training or a test half, the same for all sites. An estimate of the T-year flood
is scored on the test years by the pinball loss at 1 - 1/T, over the site's whole-record mean. That loss is
least, on average, at the true quantile (Gneiting 2011). Skill is how far it is below the at-site GEV's.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from regfreq.simulation.streams import stream

REFERENCE = ("at_site_plain", "")
MIN_TRAINING_YEARS = 10
_KEYS = ["method", "regions"]
LOSS_COLUMNS = [*_KEYS, "year", "loss", "exceeded", "values", "return_period"]


def in_training(years: pd.Series, seed: int, split: int) -> np.ndarray:
    distinct, position = np.unique(years, return_inverse=True)
    return (stream(seed, "split", split).random(len(distinct)) < 0.5)[position]


def losses(
    records: pd.DataFrame,
    training: np.ndarray,
    estimates: Mapping[tuple[str, str], pd.Series],
    return_period: float,
) -> pd.DataFrame:
    """Sums by method, regions and test year, over the sites that every method has an estimate for."""
    common = pd.DataFrame(estimates).dropna()
    scale = records.groupby("site_id")["value"].transform("mean")
    tested = ~training & records["site_id"].isin(common.index).to_numpy()
    test, site = records[tested], common.index.get_indexer(records["site_id"][tested])
    tables = []
    for method, regions in estimates:
        error = (test["value"] - common[method, regions].to_numpy()[site]) / scale[tested]
        loss = error * ((error > 0) - 1 / return_period)
        table = pd.DataFrame({"loss": loss, "exceeded": error > 0, "values": 1}).groupby(test["year"]).sum()
        tables.append(table.reset_index().assign(method=method, regions=regions))
    return pd.concat(tables, ignore_index=True).assign(return_period=return_period)


def scores_by_duration(losses: pd.DataFrame, return_period: float) -> pd.DataFrame:
    """With several durations: all together, with the duration blank, and then each."""
    losses = losses.sort_values("split", kind="stable")
    if "duration" not in losses:
        return scores(losses, return_period)
    summed = losses.groupby([*_KEYS, "split", "year"], sort=False)[["loss", "exceeded", "values"]].sum()
    each = [scores(some, return_period).assign(duration=at) for at, some in losses.groupby("duration")]
    return pd.concat([scores(summed.reset_index(), return_period), *each], ignore_index=True)


def scores(losses: pd.DataFrame, return_period: float) -> pd.DataFrame:
    """From the `losses` of all splits, told apart by a column `split`.

    Standard errors are by a jackknife over years, since one storm reaches many sites and splits share their
    data. `split_se` is only the part of the error that more splits would remove. `lead_se` is that of the
    difference in skill from the recommended estimate with the same regions, which shares most of the error.
    """
    tables = {
        key: group.pivot(index="split", columns="year").fillna(0)
        for key, group in losses.set_index(_KEYS).groupby(level=_KEYS, sort=False)
    }
    reference, rows = tables[REFERENCE]["loss"].to_numpy(float), []
    skills_without_year = {
        key: _skill_without_each(table["loss"].to_numpy(float), reference) for key, table in tables.items()
    }
    first = next((key for key in tables if key[0] == "recommended"), REFERENCE)
    for (method, regions), table in tables.items():
        loss, exceeded, values = (table[name].to_numpy(float) for name in ("loss", "exceeded", "values"))
        skill = 100 * (1 - loss.sum(axis=1) / reference.sum(axis=1))
        rate = exceeded.sum() / values.sum()
        skill_without_year = skills_without_year[method, regions]
        rival = skills_without_year.get(("recommended", regions), skills_without_year[first])
        rate_without_year = _without_each(exceeded.sum(axis=0)) / _without_each(values.sum(axis=0))
        rows.append({
            "method": method,
            "regions": regions,
            "return_period": return_period,
            "skill": skill.mean(),
            "skill_se": _jackknife(skill_without_year),
            "split_se": skill.std(ddof=1) / np.sqrt(len(skill)) if len(skill) > 1 else np.nan,
            "exceedance_rate": rate,
            "exceedance_se": _jackknife(rate_without_year),
            "exceedance_ratio": rate * return_period,
            "splits": len(skill),
            "test_values": int(values.sum()),
            "lead_se": _jackknife(skill_without_year - rival),
        })  # fmt: skip
    return pd.DataFrame(rows)


def _skill_without_each(loss: np.ndarray, reference: np.ndarray) -> np.ndarray:
    with np.errstate(invalid="ignore"):
        return np.nanmean(100 * (1 - _without_each(loss) / _without_each(reference)), axis=0)


def _without_each(by_year: np.ndarray) -> np.ndarray:
    return by_year.sum(axis=-1, keepdims=True) - by_year


def _jackknife(estimates: np.ndarray) -> float:
    return float(np.sqrt((len(estimates) - 1) * estimates.var()))
