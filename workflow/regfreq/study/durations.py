"""Durations as an axis of the study.

With several, every table that differs between them has a column `duration`, in minutes, and so has each item
of a list. A step that is written for one duration is run on each slice, and its products are joined again.
"""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from regfreq.errors import NoUsableSite

Duration = float | None  # None in a study without the axis
_LEAST_NSIM = 500  # as many as Hosking and Wallis (1997) advise


def durations_in(tables: Mapping[str, Any]) -> list[Duration]:
    """Those of the latest table of sites."""
    latest = next(
        tables[name] for name in ("sites", "placed", "lmoments", "screened", "records") if name in tables
    )
    return sorted(latest["duration"].unique().tolist()) if "duration" in latest else [None]


def slices(tables: Mapping[str, Any]) -> dict[Duration, dict[str, Any]]:
    return {at: dict(tables) if at is None else _slice(dict(tables), at) for at in durations_in(tables)}


def _slice(product: Any, minutes: float) -> Any:
    if isinstance(product, pd.DataFrame) and "duration" in product:
        own = (product["duration"] == minutes) | product["duration"].isna()
        return product[own].drop(columns="duration").reset_index(drop=True)
    if isinstance(product, dict):
        return {key: _slice(part, minutes) for key, part in product.items()}
    if isinstance(product, list):
        return [
            item for item in product if not isinstance(item, dict) or item.get("duration", minutes) == minutes
        ]
    return product


def joined(parts: Mapping[Duration, Any]) -> Any:
    """The frames, lists or dicts of them that the durations gave, as one."""
    first = next(iter(parts.values()))
    if None in parts:
        return first
    if isinstance(first, dict):
        keys = dict.fromkeys(key for part in parts.values() for key in part)
        return {key: joined({at: part[key] for at, part in parts.items() if key in part}) for key in keys}
    if isinstance(first, list):
        return [item | {"duration": minutes} for minutes, items in parts.items() for item in items]
    frames = [frame.assign(duration=minutes) for minutes, frame in parts.items()]
    return pd.concat([frame for frame in frames if len(frame)] or frames[:1], ignore_index=True)


def for_each(tables: Mapping[str, Any], work: Callable[[Duration, dict[str, Any]], Any]) -> Any:
    """A duration with no usable site drops out, unless all do."""
    parts, refusals = {}, []
    for minutes, own in slices(tables).items():
        try:
            parts[minutes] = work(minutes, own)
        except NoUsableSite as refusal:
            refusals.append(refusal)
    if not parts:
        raise refusals[0]
    return joined(parts)


def share_simulations(config: Any, tables: Mapping[str, Any]) -> None:
    """Of a step's own settings. Each duration gets its share of `nsim`, so that many cost little more."""
    for key in {"tests", "bounds"} & set(vars(config)):
        section = getattr(config, key)
        share = max(section.nsim // len(durations_in(tables)), min(section.nsim, _LEAST_NSIM))
        setattr(config, key, section.model_copy(update={"nsim": share}))
