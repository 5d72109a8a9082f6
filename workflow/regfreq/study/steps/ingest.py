"""Reads every input, and accounts for every row."""

import logging

import pandas as pd

from regfreq.config.schema import Config
from regfreq.errors import InputError
from regfreq.history.periods import history_periods
from regfreq.readers import Records, describe, read_historical, read_inputs, read_sites, summarise
from regfreq.readers.covariate import read_covariate
from regfreq.storage import layout
from regfreq.study.plan import Context, Products

_NO_SITES = pd.DataFrame(columns=["site_id", "name", "lon", "lat", "file", "line"]).astype(
    {"site_id": str, "name": str, "lon": float, "lat": float, "file": str, "line": float}
)


def ingest(config: Config, context: Context) -> Products:
    inputs = read_inputs(config.records, config.sites, keep_series=config.threshold.enabled)
    records, sites = inputs.records, inputs.sites.frame if inputs.sites else _NO_SITES
    if "duration" in records.maxima:
        _refuse_what_needs_one_duration(config)
    ids = pd.DataFrame({"site_id": sorted({*records.site_ids, *sites["site_id"]})}, dtype=str)
    ungauged = read_sites(config.ungauged) if config.ungauged.path else None
    if ungauged and (both := sorted(set(ungauged.frame["site_id"]) & set(records.site_ids))):
        raise InputError(f"{config.ungauged.path}: '{both[0]}' is also the id of a gauge. Give it another.")
    tables = [table for table in (inputs.sites, ungauged) if table is not None]
    site_accounts = [
        {
            "file": table.frame["file"].mode().iloc[0],
            "format": "site table",
            "rows_read": table.rows_read,
            "rows_used": table.rows_read - len(table.set_aside),
            "rows_set_aside": len(table.set_aside),
        }
        for table in tables
        if table.rows_read
    ]
    logging.getLogger(__name__).info(description := describe(inputs))
    return {
        layout.RECORDS: records.maxima,
        layout.GIVEN_LMOMENTS: _NO_SITES[["site_id"]] if records.lmoments is None else records.lmoments,
        layout.DAILY: _NO_SITES[["site_id"]] if records.daily is None else records.daily,
        layout.COVARIATE: read_covariate(config.change.covariate),
        layout.HISTORY: _history(config, records),
        layout.FACTS: ids.merge(sites, how="left"),  # a row for every site that any input names
        layout.UNGAUGED_FACTS: ungauged.frame if ungauged else _NO_SITES,
        layout.SET_ASIDE: pd.concat([records.set_aside, *(table.set_aside for table in tables)]),
        layout.ACCOUNT: {
            "files": records.account.to_dict("records") + site_accounts,
            "notes": records.notes + [note for table in tables for note in table.notes],
            "summary": summarise(inputs),
            "description": description,
            "units": records.units,
            "position_columns": inputs.sites.position_columns if inputs.sites else (),
        },
    }


def _refuse_what_needs_one_duration(config: Config) -> None:
    asked = {
        "historical.path: historical floods": config.historical.path,
        "threshold.enabled: peaks over a threshold": config.threshold.enabled,
    }
    for what in (what for what, is_on in asked.items() if is_on):
        raise InputError(
            f"{what} belong to one duration, and the records have several. Remove that setting, or make "
            "a study of one duration."
        )


def _history(config: Config, records: Records) -> pd.DataFrame:
    history = records.historical.assign(asked=config.historical.use_coded_peaks)
    if config.historical.path:
        listed = read_historical(config.historical.path, units=records.units)
        if unknown := sorted(set(listed["site_id"]) - set(records.maxima["site_id"])):
            raise InputError(
                f"{config.historical.path}: site '{unknown[0]}' has no gauged record. Check its id."
            )
        history = pd.concat([listed.assign(asked=True), history[~history["site_id"].isin(listed["site_id"])]])
    return history_periods(history, records.maxima)
