"""Simulating again only those regions whose data or settings changed."""

import hashlib
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from regfreq.storage import files, layout, run_state


def cached(
    folder: Path,
    code: str,
    kind: str,
    region: str,
    compute: Callable[[], Any],
    *depends_on: Any,
    minutes: float = 0,
) -> Any:
    """The result of `compute`, which may use nothing but the region's name and `depends_on`."""
    place = f"{_digest([region, minutes] if minutes else region)}.json"
    path, key = folder / layout.CACHE / kind / place, _digest([code, region, *depends_on])
    stored = run_state.read(path)
    print(f"region {region}: {'reused' if stored.get('key') == key else 'simulated'}", flush=True)
    if stored.get("key") != key:
        stored = {"key": key, "result": compute()}
        files.write(path, json.dumps(stored, default=_plain))
    return stored["result"]


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, default=_plain).encode()).hexdigest()[:32]


def _plain(value: Any) -> Any:
    if isinstance(value, pd.DataFrame):
        return value.to_dict("list")
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return dict(sorted(vars(value).items()))  # a step's settings come in no fixed order
