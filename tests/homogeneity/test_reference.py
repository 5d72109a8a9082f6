"""Agreement with lmomRFA 3.8 on three regions."""

import json

import numpy as np
import pandas as pd
import pytest

import regfreq
from regfreq.gauges.summary import summarize_sites
from regfreq.simulation.moments import Estimator

NSIM = 20_000


@pytest.fixture(scope="module", params=["cascades", "appalachia", "atlantic"])
def case(request, shared):
    reference = json.loads((shared / "reference/regions.json").read_text())
    if request.param == "atlantic":
        records = pd.read_csv(shared / "networks/atlantic/records.csv").rename(
            columns={"id": "site_id", "ams": "value"}
        )
        sites = summarize_sites(records, Estimator(), True)
    else:
        sites = pd.read_csv(shared / f"networks/published/{request.param}.csv", dtype={"site_id": str})
    return (
        sites,
        reference[request.param],
        reference["return_periods"],
        regfreq.region_tests(sites, NSIM, seed=1),
    )


def test_regional_lmoments_discordancy_and_v(case):
    _, expected, _, found = case
    assert found.lmoments == pytest.approx(expected["regional_lmoments"], abs=1e-6)
    assert found.discordancy.to_dict() == pytest.approx(expected["discordancy"], abs=1e-6)
    assert found.discordancy_critical == expected["discordancy_critical"]
    assert found.v == pytest.approx(expected["v_observed"], abs=1e-6)


def test_h_and_z_within_monte_carlo_error(case):
    _, expected, _, found = case
    ours, theirs = (
        np.array([*found.h, *found.z.values()]),
        np.array([*expected["h"], *map(expected["z"].get, found.z)]),
    )
    # The error of a standardized value: 1/n from the mean and value^2 / 2n from the deviation, in both runs.
    error = np.sqrt((1 + theirs**2 / 2) * (1 / NSIM + 1 / 200_000))
    assert (np.abs(ours - theirs) < 4 * error).all()


@pytest.mark.parametrize("family", ["glo", "gev", "gno", "pe3", "gpa"])
def test_growth_curves(case, family):
    sites, expected, periods, _ = case
    table = regfreq.growth_bounds(sites, family, periods, nsim=20)
    assert table["growth_factor"].tolist() == pytest.approx(expected["growth"][family], rel=1e-4)


@pytest.mark.parametrize("which", [0, 1])
def test_half_widths_and_rmse_of_growth_bounds(case, which):
    sites, expected, periods, _ = case
    bounds = expected["gev_growth_bounds_90"][which]
    table = regfreq.growth_bounds(sites, "gev", periods, correlation=bounds["correlation"], nsim=NSIM, seed=1)
    half_width = np.subtract(bounds["upper"], bounds["lower"]) / 2
    assert ((table["upper"] - table["lower"]) / 2).tolist() == pytest.approx(half_width, rel=0.1)
    for side in ("lower", "upper"):
        assert ((table[side] - bounds[side]).abs() < 0.1 * half_width).all()
    assert table["rmse"].tolist() == pytest.approx(bounds["rmse"], rel=0.1)


def test_cascades_accepts_gno_and_pe3_only(shared):
    found = regfreq.region_tests(pd.read_csv(shared / "networks/published/cascades.csv"), NSIM, seed=1)
    assert sorted(found.accepted) == ["gno", "pe3"]
