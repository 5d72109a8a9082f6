"""Settings that differ between two runs."""

import json
from typing import Any

import pandas as pd


def differences(before: dict[str, Any], now: dict[str, Any]) -> pd.DataFrame:
    old, new = _flat(before), _flat(now)
    rows = [(key, old.get(key, "unset"), new.get(key, "unset")) for key in new | old]
    return pd.DataFrame([row for row in rows if row[1] != row[2]], columns=["Setting", "Before", "Now"])


def _flat(settings: dict[str, Any], prefix: str = "") -> dict[str, str]:
    flat: dict[str, str] = {}
    for key, value in settings.items():
        if isinstance(value, dict):
            flat |= _flat(value, f"{prefix}{key}.")
        elif value is not None:
            flat[prefix + key] = _shown(value)
    return flat


def _shown(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_shown, value)) or "none"
    return value if isinstance(value, str) else json.dumps(value).removesuffix(".0")
