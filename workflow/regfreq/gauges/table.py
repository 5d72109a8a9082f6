"""The table of at-site L-moments that `region_tests` and `growth_bounds` take."""

import pandas as pd

from regfreq.errors import InputError
from regfreq.gauges.summary import MOMENTS
from regfreq.lmoments import Trim, lmoments


def site_lmoments(records: pd.DataFrame, trim: Trim = (0, 0)) -> pd.DataFrame:
    """`site_id, n, l1, l2, t, t3, t4, t5` from a table `site_id, value`.

    Raises InputError, naming the site, where one cannot be pooled.
    """
    if not {"site_id", "value"} <= set(records) or records["site_id"].isna().any():
        raise InputError("the records need the columns site_id and value, with an id on every row.")
    rows = []
    for site, values in records.groupby("site_id")["value"]:
        try:
            l1, l2, *ratios = lmoments(values, 5, trim)
        except InputError as error:
            raise InputError(f"site {site}: {error}") from None
        if l1 <= 0 or l2 <= 0:
            raise InputError(f"site {site}: it needs a positive mean and some spread. Leave it out.")
        rows.append((site, len(values), l1, l2, l2 / l1, *ratios))
    return pd.DataFrame(rows, columns=["site_id", "n", *MOMENTS])
