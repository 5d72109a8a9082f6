"""One design flood for each site and return period."""

import numpy as np
import pandas as pd

from regfreq.config.design import DesignSettings
from regfreq.errors import InputError
from regfreq.study.tables import attention
from regfreq.study.tables.findings import Findings

_TEXTBOOK = ["index_flood_gev", "ungauged"]  # one method, with a gauge and without
_COLUMNS = ["site_id", "return_period", "quantile", "lower", "upper", "method", "distribution"]


def design_floods(found: Findings, estimates: pd.DataFrame) -> pd.DataFrame:
    """A site that lacks the chosen estimate gets the recommended one, or the index flood, and says so."""
    settings, sites = found.config.design, estimates["site_id"]
    require_sites(settings, [*found.sites["site_id"], *found.ungauged["site_id"]])
    wanted, method = sites.map(lambda site: settings.sites.get(site, settings.method)), estimates["method"]
    is_textbook = method.isin(_TEXTBOOK)
    is_wanted = (method == wanted) | (is_textbook & wanted.isin(_TEXTBOOK))
    rank = np.select([is_wanted, method == "recommended", is_textbook], [0, 1, 2], 3)
    ranked = estimates.assign(rank=rank, wanted=wanted)[(rank < 3) & estimates["quantile"].notna()]
    chosen = ranked.sort_values(["site_id", "return_period", "rank"]).drop_duplicates(_COLUMNS[:2])

    lacking = chosen[chosen["rank"] > 0].drop_duplicates("site_id").set_index("site_id")["wanted"]
    table = chosen[_COLUMNS].reset_index(drop=True)
    choice = np.where(
        table["site_id"].isin(settings.sites), "site", "study" * (settings.method != "recommended")
    )
    remarks = attention.of_sites(found, estimates, table, lacking)
    textbook = estimates[is_textbook].set_index(_COLUMNS[:2])["quantile"].rename("index_flood_gev")
    return table.assign(
        attention=[remarks.get(site, "") for site in table["site_id"]],
        chosen_for=choice,
    ).join(textbook, on=_COLUMNS[:2])


def require_sites(settings: DesignSettings, known: list[str]) -> None:
    if unknown := sorted(set(settings.sites) - set(known)):
        raise InputError(f"design.sites: there is no site '{unknown[0]}'. Check its id.")
