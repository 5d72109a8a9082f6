"""The tables of `regfreq fit` as aligned text. No cell is wrapped or cut, whatever the terminal's width."""

import pandas as pd
from pandas.api.types import is_numeric_dtype

CAPTIONS = {
    "lmoments": "sample L-moments",
    "pwms": "probability weighted moments, unbiased and by the plotting position (i - 0.35)/n",
    "quantiles": "qT is the T-year value",
    "parameters": "solution 1 is the one used; a generalized lambda may have others",
    "criteria": "smaller is better, but for chi2_p; omega uses the order statistics' 90% beta limits",
    "pearson": "the Pearson III as mean, Cv and Cs",
    "warnings": "bounds that allow negative values or exclude observed ones, and short records",
    "network": "best_* counts the sites where an estimator leads its family; means are weighted by years",
    "largest": "each statistic with and without the largest value",
    "subsampling": "each statistic over random subsamples",
    "risk": "the chance of so many exceedances in the design life, and the years until they have come",
    "lag1": "correlation of consecutive years",
    "correlation": "correlation between sites",
    "positions": "plotting positions, as non-exceedance probabilities",
    "index_flood": "the site's scale under the given growth curve; qT is the T-year value",
    "likelihood_ratio": "the GEV with covariates against that without; years are taken as independent",
    "coefficients": "constants hold where every covariate is 0; p_value tests the fit without the term",
    "changing_quantiles": "qT is the T-year value under these conditions",
}


def as_text(name: str, table: pd.DataFrame) -> str:
    heading = f"{name}: {CAPTIONS[name]}"
    if table.empty:
        return f"{heading}\n  none"
    if "site_id" in table and "other_site" not in table and table["site_id"].nunique() == 1:
        heading = f"{name} at {table['site_id'].iloc[0]}: {CAPTIONS[name]}"
        table = table.drop(columns="site_id")
    if "duration" in table:
        heading += "; durations are in minutes"
    columns = []
    for label, column in table.items():
        cells = [str(label), *map(_cell, column)]
        width, pad = max(map(len, cells)), str.rjust if is_numeric_dtype(column) else str.ljust
        columns.append([pad(cell, width) for cell in cells])
    return "\n".join([heading, *("  ".join(["", *row]).rstrip() for row in zip(*columns, strict=True))])


def _cell(value: object) -> str:
    """
    >>> [_cell(value) for value in (0.123456, 1234567.8, 9999.7, 2.0, float("nan"), "gev")]
    ['0.1235', '1234568', '10000', '2', '-', 'gev']
    """
    if pd.isna(value):
        return "-"
    if isinstance(value, float):
        return f"{value:.0f}" if 1e3 <= abs(value) < 1e10 else f"{value:.4g}"
    return str(value)
