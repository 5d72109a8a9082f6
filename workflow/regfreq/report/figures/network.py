"""A study of several durations as one network, for the figures that show each gauge and region once."""

import numpy as np
import pandas as pd

from regfreq.report import wording
from regfreq.report.view import View


def whole_network(results: View) -> View:
    """A row comes from the duration that stands for the study, or else from the nearest that has one.

    A gauge is in use, or discordant, if it is so at any duration.
    """
    if not results.durations:
        return results

    def read(name: str) -> pd.DataFrame:
        key = {"sites": "site_id", "ungauged": "site_id", "regions": "region"}.get(name)
        if key is None:
            return results.main[name]
        table = results[name]
        rank = _remoteness(results, table["duration"])
        if "status" in table:
            rank += 1e3 * (table["status"] != "used").to_numpy()
        once = table.iloc[np.argsort(rank, kind="stable")].drop_duplicates(key).sort_values(key)
        if name == "sites":
            once = once.assign(discordant=once[key].isin(table.loc[table["discordant"], key]))
        return once.drop(columns="duration").reset_index(drop=True)

    network = View(results.config, results, read)  # type: ignore[arg-type]
    network.duration = results.main.duration
    return network


def slice_with(results: View, region: str) -> View:
    """The duration that stands for the study, or else the nearest at which the region has gauges."""
    if not results.durations:
        return results
    durations = results.rows("regions", "region", region)["duration"]
    return results.at(float(durations.iloc[_remoteness(results, durations).argmin()]))


def _remoteness(results: View, durations: pd.Series) -> np.ndarray:
    """From the duration that stands for the study."""
    return np.abs(np.log(durations.to_numpy(float) / (results.main.duration or 1)))


def at_duration(results: View) -> str:
    """What a title gains if it shows one duration of several."""
    return f", {wording.duration_label(results.duration)}" if results.duration else ""
