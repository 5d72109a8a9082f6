"""Table 4 of Gubareva and Gartsman (2010), redone on the Atlantic network of the Water Survey of Canada.

Run: python benchmarks/fit_criteria.py, with the networks in REGFREQ_TEST_DATA (default ../shared). Prints our
figures beside theirs, which are in brackets and come from 36 rivers of Primorye. Exits non-zero unless their
conclusion holds for every family: by omega, L-moments fit better than product moments.
"""

import sys

import pandas as pd

from networks import SHARED, require_shared
from regfreq.config.inputs import RecordsSettings
from regfreq.diagnostics import compare_fits, network_comparison
from regfreq.readers import read_records

FAMILIES = ("pe3", "ln3", "gev")
METHODS = ("moments", "lmom", "mle")
# Columns of `network_comparison`: a heading, a format, and the published row in the order of the estimators.
ROWS = {
    "fitted": ("Sites with a fit", "d", None),
    "chi2_tested": ("Long enough for chi-square", "d", None),
    "chi2_accepted": ("Accepted by chi-square at 5%", "d", (23, 33, 34, 18, 35, 35, 8, 35, 35)),
    "best_omega": ("Best omega", "d", (6, 24, 6, 2, 13, 21, 4, 10, 22)),
    "best_s": ("Best S", "d", (6, 22, 8, 3, 24, 9, 0, 20, 16)),
    "compared": ("Sites in the means", "d", None),
    "mean_omega": ("Mean omega", ".2f", (20.4, 11.4, 17.0, 11.8, 6.06, 6.01, 14.1, 6.36, 7.60)),
    "mean_s": ("Mean S", ".3f", (3.27, 3.28, 4.63, 3.98, 2.73, 13.2, 13.8, 3.53, 72.8)),
    "mean_madi": ("Mean MADI", ".3f", None),
    "mean_madi_90": ("Mean MADI, F > 0.9", ".3f", None),
    "mean_madi_95": ("Mean MADI, F > 0.95", ".3f", None),
}


def main() -> int:
    require_shared()
    path = SHARED / "networks/atlantic/records.csv"
    maxima = read_records(RecordsSettings.model_validate({"path": path, "year_start_month": 1})).maxima
    sites = maxima.groupby("site_id")["value"]
    fits = pd.concat(compare_fits(x, FAMILIES, METHODS).assign(site_id=site) for site, x in sites)
    summary = network_comparison(fits).set_index(["family", "method"])

    print(f"{sites.ngroups} sites, {len(maxima)} annual maxima.\n")
    print(f"| | {' | '.join(' '.join(estimator) for estimator in summary.index)} |")
    print("| --- " + "| ---: " * len(summary) + "|")
    for column, (heading, style, published) in ROWS.items():
        cells = [format(value, style) for value in summary[column]]
        if published:
            cells = [f"{ours} ({theirs:g})" for ours, theirs in zip(cells, published, strict=True)]
        print(f"| {heading} | {' | '.join(cells)} |")

    omega = summary["mean_omega"].unstack()
    contrary = omega.index[~(omega["lmom"] < omega["moments"])].tolist()
    print(f"\nThe paper's conclusion {f'fails for {contrary}' if contrary else 'holds'}.")
    return 1 if contrary else 0


if __name__ == "__main__":
    sys.exit(main())
