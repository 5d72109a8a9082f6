"""At-site L-moments in place of records, as a published study gives them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from regfreq.config.inputs import RecordsSettings, SiteColumns, SitesSettings
from regfreq.errors import InputError
from regfreq.readers.rows.batch import Batch
from regfreq.readers.sites.rows import read_site_rows
from regfreq.readers.tables.table import Table

_SPELLINGS = {
    "n": ("n", "years", "n_years", "record_length"),
    "l1": ("l1", "mean", "lambda1"),
    "t": ("t", "lcv", "t2", "tau", "tau2"),
    "l2": ("l2", "lambda2"),
    "t3": ("t3", "lskew", "lskewness", "lcs", "tau3"),
    "t4": ("t4", "lkurt", "lkurtosis", "lck", "tau4"),
    "t5": ("t5", "tau5"),
}
_PERCENT = "; if it is in percent, divide it by 100"
_RANGES = {
    "n": ", which is a whole number of years",
    "t": f": the L-CV lies between 0 and 1{_PERCENT}",
    "l2": ", which lies between 0 and the mean",
    "t3": f": the L-skewness lies between -1 and 1{_PERCENT}",
    "t4": f": the L-kurtosis lies between -1 and 1{_PERCENT}",
}
HEADER_NAMES = ("l1", "t3", "t4")
COLUMNS = ["site_id", "n", "l1", "t", "t3", "t4", "t5"]


def recognises(table: Table, settings: RecordsSettings) -> bool:
    has = {name for name, spellings in _SPELLINGS.items() if table.find(*spellings) is not None}
    # T3 and T4 alone could be the names of sites.
    return settings.layout is None and len(has & {"t3", "t4"}) > 0 and len(has & {"n", "l1", "t", "l2"}) >= 2


def read(table: Table, settings: RecordsSettings) -> Batch:
    found = {name: at for name, spellings in _SPELLINGS.items() if (at := table.find(*spellings)) is not None}
    if lacking := [
        name for name in COLUMNS[1:6] if name not in found and not (name == "t" and "l2" in found)
    ]:
        raise InputError(
            f"{table.label}: this table of L-moments has no column {lacking[0]}. "
            "It needs site_id, n, l1, t, t3 and t4."
        )
    usual = {at: name for name, at in found.items()}
    table = replace(table, names=[usual.get(at, name) for at, name in enumerate(table.names)])
    as_sites = SitesSettings.model_validate(
        {
            "columns": SiteColumns.model_validate({"site_id": settings.columns.site_id}),
            "decimal": settings.decimal,
            "missing_values": settings.missing_values,
        }
    )
    sites = read_site_rows(table, as_sites)
    frame, reasons = sites.frame, sites.reasons
    numbers = frame.reindex(columns=list(_SPELLINGS)).apply(pd.to_numeric, errors="coerce").astype(float)
    if "t" not in found:
        numbers["t"] = numbers["l2"] / numbers["l1"]
    for name, at in found.items():
        wrong = frame[name].notna().to_numpy() & ~_is_possible(name, numbers) & reasons.in_use
        if wrong.any() and settings.unreadable_rows == "error":
            row = int(wrong.argmax())
            raise InputError(
                f"{table.place(row)}: {table.cell(row, at)} is no possible {name}{_RANGES.get(name, '')}. "
                "Correct it, or set records.unreadable_rows to set_aside."
            )
        reasons.add(wrong, f"{name} is not a possible number")
    for name in COLUMNS[1:6]:
        reasons.add(~np.isfinite(numbers[name].to_numpy()), f"no {name}")
    rows = pd.DataFrame(
        {
            "line": table.lines,
            "site_id": pd.Categorical(
                frame["site_id"], pd.Index(sorted(set(frame["site_id"])), dtype=object)
            ),
        }
    )
    facts = frame[frame["site_id"] != ""].drop(columns=list(found))
    lmoments = numbers.assign(site_id=frame["site_id"])[COLUMNS]
    return Batch(table.label, "L-moments", rows, reasons, sites.notes, sites=facts, lmoments=lmoments)


def _is_possible(name: str, numbers: pd.DataFrame) -> np.ndarray:
    values = numbers[name].to_numpy()
    if name in ("t", "l2"):
        # A site whose mean is not above zero is set aside later, with that reason.
        mean = numbers["l1"].to_numpy()
        return np.isfinite(values) & (
            ~(mean > 0) | ((values >= 0) & (values <= (1 if name == "t" else mean)))
        )
    if name == "n":
        return (values >= 1) & (values <= 1e6) & (values == np.floor(values))
    return np.abs(values) <= 1 if name in ("t3", "t4") else np.isfinite(values)
