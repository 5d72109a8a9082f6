"""Annual peaks and site facts from the USGS Water Data service, through `dataretrieval`."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from regfreq.errors import InputError, RegfreqError
from regfreq.readers.rows.usgs_codes import site_number

_FLOW = "00060"
_PEAK_COLUMNS = [
    "monitoring_location_id",
    "parameter_code",
    "time",
    "water_year",
    "value",
    "unit_of_measure",
    "qualifier",
]
_SITE_COLUMNS = {
    "monitoring_location_id": "monitoring_location_id",
    "monitoring_location_name": "name",
    "lon": "lon",
    "lat": "lat",
    "drainage_area": "area",
    "contributing_drainage_area": "contributing_area",
    "altitude": "elev",
    "hydrologic_unit_code": "huc",
    "state_name": "state",
}


@dataclass(frozen=True)
class Download:
    peaks: pd.DataFrame
    sites: pd.DataFrame
    retrieved: datetime.date
    notes: list[str]


def download(gauges: Sequence[str] = (), state: str | None = None) -> Download:
    """Every peak flow of the gauges, or of a state, with its qualifiers: codes are judged when it is read."""
    if bool(gauges) == bool(state):
        raise InputError("name either gauges or --state, as in: regfreq fetch usgs 08167000 08150000")
    ids = list(dict.fromkeys(map(_location_id, gauges)))
    try:
        from dataretrieval import waterdata
        from dataretrieval.codes.states import to_state
    except ImportError:
        raise RegfreqError(
            "downloads need the package dataretrieval. Install it with pip, "
            'or in a clone of regfreq run: pip install ".[usgs]"'
        ) from None
    try:
        where = {"state_name": to_state(state)} if state else {"monitoring_location_id": ids}
    except ValueError:
        raise InputError(
            f"--state: '{state}' is no US state. Give its name or two letters, such as KS."
        ) from None

    # Each gauge has a series of stages beside its flows. Without conversion, values stay as they were sent.
    peaks = _ask(waterdata.get_peaks, parameter_code=_FLOW, skip_geometry=True, convert_type=False, **where)
    if peaks.empty:
        raise InputError(
            f"the USGS has no peak flows for {state or ', '.join(ids)}. Check the gauge numbers."
        )
    peaks = _peak_table(peaks)
    found = sorted(set(peaks["monitoring_location_id"]))
    sites = _site_table(
        _ask(waterdata.get_monitoring_locations, monitoring_location_id=found, convert_type=False)
    )
    lacking = {
        "peak flows": set(ids) - set(found),
        "site facts": set(found) - set(sites["monitoring_location_id"]),
    }
    notes = [f"no {what} for {', '.join(sorted(gauges))}" for what, gauges in lacking.items() if gauges]
    return Download(peaks, sites, datetime.datetime.now(datetime.UTC).date(), notes)


def save(result: Download, peaks: Path, sites: Path) -> None:
    credit = f"# U.S. Geological Survey Water Data. Retrieved: {result.retrieved}\n"
    units = "# area is in square miles; elev is the datum of the gauge in feet\n"
    try:
        for path, header, table in ((peaks, credit, result.peaks), (sites, credit + units, result.sites)):
            path.parent.mkdir(parents=True, exist_ok=True)
            unfinished = path.with_name(f".{path.name}.part")
            unfinished.write_text(header + table.to_csv(index=False, lineterminator="\n"), encoding="utf-8")
            unfinished.replace(path)
    except OSError as error:
        raise InputError(
            f"--out: cannot write to {peaks.parent} ({error.strerror}). Name another folder."
        ) from None


def _location_id(gauge: str) -> str:
    """The service answers an id without its agency with nothing, not with an error."""
    number = site_number(gauge.strip().upper())
    if not re.fullmatch(r"(?:[A-Z][A-Z0-9]*-)?[0-9]{8,15}", number):
        raise InputError(f"'{gauge[:40]}' is no USGS gauge number. Give 8 to 15 digits, such as 08167000.")
    return number if "-" in number else f"USGS-{number}"


def _ask(request: Any, **query: Any) -> pd.DataFrame:
    """The library follows every page and retries; it raises rather than return a part."""
    from dataretrieval.exceptions import DataRetrievalError

    try:
        return request(**query)[0]
    except (DataRetrievalError, RuntimeError) as error:  # the second: a page link that cannot be followed
        raise RegfreqError(
            f"the download from the USGS failed, and nothing was saved: {error}\n"
            "Try again later. If the quota is used up, put a free USGS key in the variable API_USGS_PAT."
        ) from None


def _peak_table(peaks: pd.DataFrame) -> pd.DataFrame:
    if absent := [name for name in _PEAK_COLUMNS if name not in peaks]:
        raise RegfreqError(f"the USGS sent peaks without '{absent[0]}'. Update dataretrieval and regfreq.")
    table = peaks[_PEAK_COLUMNS].assign(
        qualifier=[";".join(words) if isinstance(words, list) else words for words in peaks["qualifier"]],
        water_year=pd.to_numeric(peaks["water_year"]).astype("Int64"),
    )
    return table.sort_values(_PEAK_COLUMNS[:4], ignore_index=True)


def _site_table(sites: pd.DataFrame) -> pd.DataFrame:
    table = pd.DataFrame(sites)
    if len(sites):
        table = table.assign(lon=sites.geometry.x, lat=sites.geometry.y)
    table = table.reindex(columns=list(_SITE_COLUMNS)).rename(columns=_SITE_COLUMNS)
    return table.sort_values("monitoring_location_id", ignore_index=True)
