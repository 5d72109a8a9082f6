"""The design floods that moved most between two runs."""

import numpy as np
import pandas as pd

from regfreq.pipeline.changes.markdown import bullets, listed, section, table, text
from regfreq.pipeline.changes.pair import Pair

_TITLE = "Design floods"


def design_floods(runs: Pair) -> str:
    units_before, units = runs.units()
    if units_before != units and "unstated" not in (units_before, units):
        return section(_TITLE, f"Not compared: the units were {text(units_before)}, and are {text(units)}.")
    rows = runs.joined("quantiles", "site_id", "return_period")
    lines = _periods(rows)
    both = rows[rows["where"] == "both"]
    moved = both[both["quantile"] != both["quantile_before"]].copy()
    moved["change"] = moved["quantile"] / moved["quantile_before"] - 1
    moved["beyond"] = (moved["quantile"] < moved["lower_before"]) | (
        moved["quantile"] > moved["upper_before"]
    )
    lines.append(
        f"{len(moved):,} of {len(both):,} index-flood GEV quantiles in both runs moved, "
        f"at {moved['site_id'].nunique():,} of {both['site_id'].nunique():,} sites"
    )
    if moved.empty:
        return section(_TITLE, bullets(lines))
    beyond = moved.loc[moved["beyond"], "site_id"]
    where = f", at {listed(beyond.unique())}" if len(beyond) else ""
    lines.append(f"{len(beyond):,} moved beyond their earlier bounds{where}")
    largest = moved.sort_values("change", key=abs, ascending=False, kind="stable").drop_duplicates("site_id")
    return section(_TITLE, bullets(lines), "The largest move at each site:", table(_shown(largest)))


def _periods(rows: pd.DataFrame) -> list[str]:
    before, now = (
        set(rows.loc[rows["where"] != other, "return_period"]) for other in ("right_only", "left_only")
    )
    kinds = {"added": now - before, "removed": before - now}
    return [f"Return periods {kind}: {listed(sorted(some))}" for kind, some in kinds.items() if some]


def _shown(moved: pd.DataFrame) -> pd.DataFrame:
    verdict = np.where(moved["beyond"], "yes", "no")
    return pd.DataFrame({
        "Site": moved["site_id"],
        "Return period": moved["return_period"],
        "Before": moved["quantile_before"].map(_rounded),
        "Now": moved["quantile"].map(_rounded),
        "Change": moved["change"].map(lambda move: f"{move:+.2%}" if np.isfinite(move) else "from zero"),
        "Earlier bounds": moved["lower_before"].map(_rounded) + " to " + moved["upper_before"].map(_rounded),
        "Beyond them": np.where(moved["lower_before"].isna(), "no bounds", verdict),
    })  # fmt: skip


def _rounded(value: float) -> str:
    return np.format_float_positional(value, 4, fractional=False, trim="-")
