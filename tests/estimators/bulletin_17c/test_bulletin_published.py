"""Against Bulletin 17C's appendix 10, PeakFQ 7.4 in Montana, and HEC-SSP's and MGBT's low outliers."""

import numpy as np
import pandas as pd
import pytest

from regfreq.estimators.bulletin_17c import bulletin_17c
from regfreq.estimators.bulletin_17c.low_outliers import low_outlier_counts, p_values, statistics

NAMES = {"water_year": "year", "lower_cfs": "lower", "upper_cfs": "upper"}
NAMES |= {"from_year": "start_year", "to_year": "end_year"}
EXAMPLES = ["moose", "orestimba", "back", "arkansas", "bear", "santa_cruz", "american"]
MONTANA = "06177720 06185200 06324500 06325500 06326960 06327700 06328100 06328700 06328900 06329350 06329570"


def worked(shared, folder, site):
    files = ("peaks", "thresholds", "published_moments", "published_quantiles")
    tables = (pd.read_csv(shared / "worked" / folder / f"{name}.csv", dtype={"site": str}) for name in files)
    peaks, thresholds, moments, floods = (t[t["site"] == site].rename(columns=NAMES) for t in tables)
    return peaks, thresholds, moments.iloc[0], floods


@pytest.mark.parametrize("site", EXAMPLES)
def test_the_bulletins_examples(shared, site):
    peaks, thresholds, published, _ = worked(shared, "bulletin_17c", site)
    fit = bulletin_17c(peaks, thresholds, low_outlier_threshold=1200 if site == "bear" else None)
    assert [fit.mean, fit.sd, fit.skew] == pytest.approx(
        list(published[["mean_log10", "sd_log10", "skew"]]), abs=1e-4
    )
    assert [fit.low_outliers, fit.low_outlier_threshold] == list(published[["pilf_count", "pilf_threshold"]])


def test_low_outliers_may_be_given_as_intervals(shared):
    peaks, thresholds, published, _ = worked(shared, "bulletin_17c", "bear")
    peaks.loc[peaks["upper"] < 1200, ["lower", "upper"]] = 0, 1200
    assert bulletin_17c(peaks, thresholds.assign(lower=1200)).skew == pytest.approx(
        published["skew"], abs=1e-4
    )


@pytest.mark.parametrize("site", MONTANA.split())
def test_peakfq_in_montana(shared, site):
    peaks, thresholds, published, floods = worked(shared, "peakfq_montana", f"{site}.00")
    fit = bulletin_17c(peaks, thresholds, published["regional_skew"], published["regional_skew_se"])
    assert [fit.low_outliers, fit.low_outlier_threshold] == list(published[["pilf_count", "pilf_threshold"]])
    ours = fit.quantiles(1 / floods["aep"])
    assert list(ours["quantile"]) == pytest.approx(list(floods["flow_cfs"]), rel=0.01)
    if site != "06328900":  # the manual says why its limits differ
        assert ours[["lower", "upper"]].to_numpy() == pytest.approx(
            floods[["lower90", "upper90"]].to_numpy(), rel=0.02
        )


def test_low_outlier_counts_and_p_values(shared):
    folder = shared / "worked/low_outliers"
    logs = {
        case: np.log10(np.sort(flows))
        for case, flows in pd.read_csv(folder / "samples.csv").groupby("case")["flow"]
    }
    published = pd.read_csv(folder / "published.csv")
    assert list(low_outlier_counts([logs[case] for case in published["case"]])) == list(
        published["low_outliers"]
    )
    ours = p_values(statistics(logs["usgs08066300"][None]), 51, exact=True)[0]
    assert ours == pytest.approx(list(pd.read_csv(folder / "usgs08066300_pvalues.csv")["p_value"]), abs=1e-5)
