"""Site facts that files of records carry, and how they join those of a site table."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from regfreq.errors import InputError
from regfreq.readers.results import SiteTable
from regfreq.readers.rows.batch import Batch
from regfreq.readers.sites.frame import OWN_COLUMNS, as_text

_TO_METRIC = {"area": 2.589988110336, "elev": 0.3048}  # from square miles and feet


def carried_sites(batches: Sequence[Batch]) -> tuple[pd.DataFrame | None, list[str]]:
    """A row per site, and notes."""
    carried = [(batch.sites, batch.sites_in_us_units) for batch in batches if batch.sites is not None]
    if not carried:
        return None, []
    mixed = len({in_us_units for _, in_us_units in carried}) > 1
    notes = ["square miles and feet are converted to km2 and metres, as in the other files"] if mixed else []
    frames = [_in_metric(frame) if mixed and in_us_units else frame for frame, in_us_units in carried]
    frame = pd.concat(frames, ignore_index=True)
    frame = frame[~frame.drop(columns=["file", "line"]).duplicated()]
    if frame.columns.size <= len(OWN_COLUMNS) and frame["lon"].isna().all() and (frame["name"] == "").all():
        return None, []
    frame = frame.sort_values(["site_id", "file"], kind="stable")
    if twice := sorted(set(frame.loc[frame["site_id"].duplicated(), "site_id"])):
        notes.append(
            f"files differ on the facts of {', '.join(twice[:10])}: the first file by name is believed"
        )
    return frame.drop_duplicates("site_id", ignore_index=True), notes


def _in_metric(frame: pd.DataFrame) -> pd.DataFrame:
    try:
        converted = {name: pd.to_numeric(frame[name]) * factor for name, factor in _TO_METRIC.items()}
    except ValueError as error:
        raise InputError(
            f"{frame['file'].iloc[0]}: an area or a datum is no number ({error}). Correct it."
        ) from None
    return frame.assign(
        **{
            name: as_text(values.map("{:.10g}".format, na_action="ignore"))
            for name, values in converted.items()
        }
    )


def with_carried_facts(table: SiteTable, carried: pd.DataFrame) -> SiteTable:
    """The table wins. Its columns are never filled from the files, whose units may be others."""
    own, theirs = table.frame.set_index("site_id"), carried.set_index("site_id")
    shared = [name for name in theirs.columns if name in own.columns and name not in OWN_COLUMNS]
    theirs = theirs.drop(columns=shared)
    names = list(dict.fromkeys([*own.columns, *theirs.columns]))
    merged = own.assign(name=own["name"].mask(own["name"] == "")).combine_first(theirs)[names]
    merged = merged.assign(name=merged["name"].fillna("").astype(str), line=merged["line"].astype("int64"))
    notes = ["facts that the site table lacks are taken from the files of records"]
    if shared:
        notes.append(f"{', '.join(shared)}: only the site table is used, as the records may have other units")
    return replace(table, frame=merged.sort_index().reset_index(), notes=[*table.notes, *notes])
