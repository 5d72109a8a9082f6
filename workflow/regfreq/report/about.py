"""What the workbook and the GeoPackage say about themselves, since they travel without the report."""

import pandas as pd

from regfreq import __version__
from regfreq.report import wording
from regfreq.report.view import View


def about(results: View) -> pd.DataFrame:
    config = results.config
    facts = {
        "title": config.title,
        **{key: text for key in ("project", "author", "notes") if (text := getattr(config.report, key))},
        **({"simulated": wording.SIMULATED} if config.simulated else {}),
        "variable": results.words.one,
        "units": results.units or "not stated",
        **({"duration": "in minutes"} if results.durations else {}),
        "bounds": f"{wording.percent(config.confidence)} probability between lower and upper",
        results.words.say("index flood"): f"the {config.index_flood} annual maximum",
        "made by": f"regfreq {__version__}",
    }
    return pd.DataFrame({"item": list(facts), "value": list(facts.values())})


def with_site_notes(results: View, table: pd.DataFrame) -> pd.DataFrame:
    notes = results.config.report.site_notes
    return table.assign(site_note=table["site_id"].map(notes).fillna("").astype(str)) if notes else table


def labelled(results: View, table: pd.DataFrame, in_units: bool) -> pd.DataFrame:
    """With columns that keep the units and the warning on rows that are copied elsewhere."""
    labels: dict[str, str | bool] = {"units": results.units} if in_units else {}
    labels |= {"simulated": True} if results.config.simulated else {}
    return table.rename(columns={name: f"{name}_" for name in labels}).assign(**labels)  # a feature's name
