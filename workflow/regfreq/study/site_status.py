"""The `reason` and `flags` columns that travel with the table of sites. A site with no reason is in use."""

import numpy as np
import pandas as pd

from regfreq.errors import NoUsableSite


def in_use(sites: pd.DataFrame) -> pd.DataFrame:
    return sites[sites["reason"] == ""]


def leave_out(sites: pd.DataFrame, reasons: pd.Series) -> pd.DataFrame:
    """`reasons` is indexed by site id, with '' for none. A site keeps the first reason it was given."""
    new = sites["site_id"].map(reasons).astype(object).fillna("").astype(str)
    return sites.assign(reason=sites["reason"].where(sites["reason"] != "", new))


def with_flag(
    table: pd.DataFrame, flag: str | pd.Series, where: pd.Series | np.ndarray | bool = True
) -> pd.DataFrame:
    joined = (table["flags"] + ";" + flag).str.strip(";")
    return table.assign(flags=joined.where(np.broadcast_to(where, len(table)), table["flags"]))


def require_a_site(sites: pd.DataFrame) -> None:
    if in_use(sites).empty:
        causes = sites.groupby(sites["reason"].str.replace(r"[:(].*", "", regex=True))
        listed = "".join(
            f"\n  {len(group)} like {group['site_id'].iloc[0]}: {group['reason'].iloc[0]}"
            for _, group in causes
        )
        raise NoUsableSite(
            f"no usable site. `regfreq check` shows what was read. The sites are left out so:{listed}"
        )
