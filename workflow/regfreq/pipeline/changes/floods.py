"""The design floods that moved most between two runs."""

import numpy as np
import pandas as pd

from regfreq.pipeline.changes.markdown import bullets, listed, section, table, text
from regfreq.pipeline.changes.pair import Pair, labels

_TITLE = "Design floods"
_KEYS = ("site_id", "return_period")
_EARLIER_DESIGN = (
    "The earlier run was made by a release whose design flood was the index-flood GEV, "
    "so floods can move with no new data. The last line below compares like with like."
)


def design_floods(runs: Pair) -> str:
    units_before, units = runs.units()
    if units_before != units and "unstated" not in (units_before, units):
        return section(_TITLE, f"Not compared: the units were {text(units_before)}, and are {text(units)}.")
    rows = runs.joined("design_floods", *_KEYS)
    moved, count = _moved(rows, "design floods")
    lines = [*_periods(rows), count]
    beyond = moved.loc[moved["beyond"], "site_id"]
    where = f", at {listed(beyond.unique())}" if len(beyond) else ""
    lines += [f"{len(beyond):,} moved beyond their earlier bounds{where}"] * (not moved.empty)
    lines += [*_methods(rows), _moved(runs.joined("quantiles", *_KEYS), "index-flood GEV quantiles")[1]]
    note = "" if runs.has_earlier_design else _EARLIER_DESIGN
    if moved.empty:
        return section(_TITLE, note, bullets(lines))
    largest = moved.sort_values("change", key=abs, ascending=False, kind="stable").drop_duplicates("site_id")
    return section(_TITLE, note, bullets(lines), "The largest move at each site:", table(_shown(largest)))


def _moved(rows: pd.DataFrame, what: str) -> tuple[pd.DataFrame, str]:
    both = rows[rows["where"] == "both"]
    now, before = both["quantile"], both["quantile_before"]
    beyond = (now < both["lower_before"]) | (now > both["upper_before"])
    moved = both.assign(change=now / before - 1, beyond=beyond)[now != before]
    return moved, (
        f"{len(moved):,} of {len(both):,} {what} in both runs moved, "
        f"at {moved['site_id'].nunique():,} of {both['site_id'].nunique():,} sites"
    )


def _methods(rows: pd.DataFrame) -> list[str]:
    other = rows[(rows["where"] == "both") & (rows["method"] != rows["method_before"])]
    return [
        f"The method was {text(before)} and is {text(now)} at {listed(sites.unique())}"
        for (before, now), sites in other.groupby(["method_before", "method"])["site_id"]
    ]


def _periods(rows: pd.DataFrame) -> list[str]:
    before, now = (
        set(rows.loc[rows["where"] != other, "return_period"]) for other in ("right_only", "left_only")
    )
    kinds = {"added": now - before, "removed": before - now}
    return [f"Return periods {kind}: {listed(sorted(some))}" for kind, some in kinds.items() if some]


def _shown(moved: pd.DataFrame) -> pd.DataFrame:
    verdict = np.where(moved["beyond"], "yes", "no")
    return pd.DataFrame({
        "Site": labels(moved, "site_id"),
        "Return period": moved["return_period"],
        "Before": moved["quantile_before"].map(_rounded),
        "Now": moved["quantile"].map(_rounded),
        "Change": moved["change"].map(lambda move: f"{move:+.2%}" if np.isfinite(move) else "from zero"),
        "Earlier bounds": moved["lower_before"].map(_rounded) + " to " + moved["upper_before"].map(_rounded),
        "Beyond them": np.where(moved["lower_before"].isna(), "no bounds", verdict),
    })  # fmt: skip


def _rounded(value: float) -> str:
    return np.format_float_positional(value, 4, fractional=False, trim="-")
