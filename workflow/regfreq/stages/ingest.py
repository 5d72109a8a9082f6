"""Reads every input, and accounts for every row."""

from dataclasses import dataclass

import pandas as pd

from regfreq.config.schema import Config
from regfreq.errors import InputError
from regfreq.history.periods import history_periods
from regfreq.readers import Inputs, SiteTable, describe, read_historical, read_inputs, read_sites
from regfreq.stages import layout
from regfreq.stages.job import Job

_NO_SITES = pd.DataFrame(columns=["site_id", "name", "lon", "lat", "file", "line"]).astype(
    {"site_id": str, "name": str, "lon": float, "lat": float, "file": str, "line": float}
)


@dataclass(frozen=True)
class Ingested:
    inputs: Inputs
    facts: pd.DataFrame  # a row for every site that any input names
    history: pd.DataFrame
    ungauged: SiteTable | None

    @property
    def position_columns(self) -> tuple[str, ...]:
        return self.inputs.sites.position_columns if self.inputs.sites else ()

    @property
    def ungauged_facts(self) -> pd.DataFrame:
        return self.ungauged.frame if self.ungauged else _NO_SITES


def run(job: Job) -> None:
    read = ingest(job.config)
    records = read.inputs.records
    tables = [table for table in (read.inputs.sites, read.ungauged) if table is not None]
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
    job.write(layout.RECORDS, records.maxima)
    job.write(layout.GIVEN_LMOMENTS, _NO_SITES[["site_id"]] if records.lmoments is None else records.lmoments)
    job.write(layout.HISTORY, read.history)
    job.write(layout.FACTS, read.facts)
    job.write(layout.UNGAUGED_FACTS, read.ungauged_facts)
    job.write(layout.SET_ASIDE, pd.concat([records.set_aside, *(table.set_aside for table in tables)]))
    job.write(layout.ACCOUNT, {
        "files": records.account.to_dict("records") + site_accounts,
        "notes": records.notes + [note for table in tables for note in table.notes],
        "units": records.units,
        "position_columns": read.position_columns,
    })  # fmt: skip
    print(describe(read.inputs))


def ingest(config: Config) -> Ingested:
    inputs = read_inputs(config.records, config.sites)
    records, table = inputs.records, inputs.sites.frame if inputs.sites else _NO_SITES
    ids = pd.DataFrame({"site_id": sorted({*records.site_ids, *table["site_id"]})}, dtype=str)
    ungauged = read_sites(config.ungauged) if config.ungauged.path else None
    if ungauged and (both := sorted(set(ungauged.frame["site_id"]) & set(records.site_ids))):
        raise InputError(f"{config.ungauged.path}: '{both[0]}' is also the id of a gauge. Give it another.")

    history = records.historical.assign(asked=config.historical.use_coded_peaks)
    if config.historical.path:
        listed = read_historical(config.historical.path, units=records.units)
        if unknown := sorted(set(listed["site_id"]) - set(records.maxima["site_id"])):
            raise InputError(
                f"{config.historical.path}: site '{unknown[0]}' has no gauged record. Check its id."
            )
        history = pd.concat([listed.assign(asked=True), history[~history["site_id"].isin(listed["site_id"])]])
    return Ingested(inputs, ids.merge(table, how="left"), history_periods(history, records.maxima), ungauged)
