import numpy as np
import pandas as pd
import pytest

from regfreq.regions.features import site_features
from regfreq.screening.suspects.find import find_suspects
from regfreq.screening.suspects.places import trusted_features
from regfreq.simulation.network import simulate_network

FEATURES = ["log(area)", "map", "lon", "lat"]
NETWORK = simulate_network(60, spread=0.1, seed=3)
RECORDS, SITES = NETWORK.records, NETWORK.sites
SITE = "SIM025"
OWN = RECORDS["site_id"] == SITE


def named(records=RECORDS, sites=SITES, features=FEATURES):
    table = find_suspects(records, sites, features).table
    return set(zip(table["site_id"], table["kind"], strict=True))


def changed(sites=SITES, ids=(SITE,), **columns):
    moved = sites.assign(**columns)
    return sites.where(~sites["site_id"].isin(ids), moved)


def scaled(rows, factor):
    return RECORDS.assign(value=RECORDS["value"] * np.where(rows, factor, 1))


@pytest.mark.parametrize("family", ["gev", "glo", "pe3"])
@pytest.mark.parametrize(("size", "networks"), [(12, 6), (400, 1)])
def test_few_sites_of_a_clean_network_are_suspects(family, size, networks):
    options = {"distribution": family, "spread": 0.15, "skew_spread": 0.04, "years": (10, 70), "trends": 2}
    clean = [simulate_network(size, seed=seed, discordant=1, **options) for seed in range(networks)]
    assert sum(len(named(one.records, one.sites)) for one in clean) < 0.02 * size * networks


@pytest.mark.parametrize("factor", [10, 100, 1000])
def test_a_value_without_its_decimal_point_is_named_with_its_year(factor):
    row = RECORDS[OWN].sort_values("value").index[OWN.sum() * 3 // 4]
    found = find_suspects(scaled(RECORDS.index == row, factor), SITES, FEATURES)
    assert found.table.iloc[:, :3].values.tolist() == [[SITE, RECORDS["year"][row], "decimal_point"]]
    assert SITES["site_id"][found.withheld].tolist() == [SITE]


def test_two_such_values_do_not_hide_each_other():
    rows = RECORDS.index[OWN][[3, 9]]
    table = find_suspects(scaled(RECORDS.index.isin(rows), 1000), SITES, FEATURES).table
    assert table["year"].tolist() == RECORDS["year"][rows].tolist()


def test_a_great_flood_that_the_neighbours_share_is_no_slip():
    largest = RECORDS.groupby("site_id")["value"].transform("max")
    year = RECORDS["year"] == 2024

    def with_flood(others):
        return RECORDS.assign(value=RECORDS["value"].mask(year, largest * np.where(OWN, 3.2, others)))

    assert named(with_flood(others=0.4)) == {(SITE, "decimal_point")}
    assert named(with_flood(others=1.1)) == set()


@pytest.mark.parametrize("factor", [35.3, 1 / 35.3, 1000, 0.1])
@pytest.mark.parametrize("features", [FEATURES, ["lon", "lat"]])
def test_a_site_in_other_units_is_named(factor, features):
    assert named(scaled(OWN, factor), features=features) == {(SITE, "units")}


def test_a_large_river_is_no_slip():
    assert named(scaled(OWN, 20**0.8), changed(area=SITES["area"] * 20)) == set()


def test_without_a_site_table_only_the_other_records_say_what_is_usual():
    bare = SITES[["site_id"]].assign(lon=np.nan, lat=np.nan)
    assert named(RECORDS, bare, []) == set()
    assert named(scaled(OWN, 10_000), bare, []) == {(SITE, "units")}


@pytest.mark.parametrize("copied", [lambda x: x, lambda x: float(f"{x:.3g}"), lambda x: 1.5 * x])
def test_both_ids_of_one_gauge_are_named_and_the_longer_record_still_counts(copied):
    copy = RECORDS[OWN].tail(20).assign(site_id="A", value=lambda rows: rows["value"].map(copied))
    sites = pd.concat([SITES[SITES["site_id"] == SITE].assign(site_id="A"), SITES], ignore_index=True)
    found = find_suspects(pd.concat([RECORDS, copy]), sites, FEATURES)
    assert found.table[["site_id", "kind"]].values.tolist() == [["A", "duplicate"], [SITE, "duplicate"]]
    assert sites["site_id"][found.withheld].tolist() == ["A"]


def test_of_three_copies_one_counts():
    copies = [RECORDS[OWN].tail(years).assign(site_id=name) for name, years in (("A", 25), ("B", 20))]
    sites = pd.concat([SITES[24:25].assign(site_id=name) for name in "AB"] + [SITES], ignore_index=True)
    found = find_suspects(pd.concat([RECORDS, *copies]), sites, FEATURES)
    assert sites["site_id"][found.withheld].tolist() == ["A", "B"]


def test_close_neighbours_are_no_copies():
    close = simulate_network(40, 1, correlation=0.98)
    assert named(close.records, close.sites) == set()


def test_a_table_of_lmoments_is_screened_too():
    lmoments = NETWORK.truth.drop_duplicates("site_id", ignore_index=True).assign(n=40)
    lmoments.loc[7, "l1"] *= 1000
    lmoments.loc[11, ["l1", "t", "t3"]] = lmoments.loc[10, ["l1", "t", "t3"]]
    table = find_suspects(RECORDS[:0], SITES, FEATURES, lmoments=lmoments).table
    assert table["site_id"].tolist() == ["SIM008", "SIM011", "SIM012"]


@pytest.mark.parametrize("ids", [[SITE], [SITE, "SIM026", "SIM027"]])
@pytest.mark.parametrize(
    "slip", [{"lon": SITES["lat"], "lat": SITES["lon"]}, {"lon": -SITES["lon"]}, {"lat": -SITES["lat"]}]
)
def test_a_mistyped_position_is_named_and_sites_are_compared_as_without_it(slip, ids):
    sites = changed(ids=ids, **slip)
    assert named(sites=sites) == {(site, "position") for site in ids}
    assert np.array_equal(trusted_features(sites, FEATURES).values, site_features(SITES, FEATURES).values)


def test_a_site_far_from_all_stands_by_the_nearest_if_nothing_else_describes_it():
    sites = changed(lon=0.0, lat=0.0)
    assert named(sites=sites) == {(SITE, "position")}
    assert trusted_features(sites, FEATURES).lacking()[24] == "position"
    values = trusted_features(sites, ["lon", "lat"]).values
    assert (values == values[24]).all(axis=1).sum() == 2


def test_a_far_district_and_a_network_across_greenwich_are_no_slips():
    assert named(sites=changed(ids=SITES["site_id"][40:], lon=-SITES["lon"])) == set()
    assert named(sites=SITES.assign(lon=SITES["lon"] - SITES["lon"].quantile(0.97))) == set()


@pytest.mark.parametrize(
    "slip", [{"area": SITES["area"] * 1e6}, {"area": 1e-4}, {"map": -9999.0}, {"map": SITES["map"] * 10}]
)
def test_a_wild_feature_is_named_and_does_not_set_the_scale(slip):
    sites, others = changed(**slip), SITES["site_id"] != SITE
    assert named(sites=sites) == {(SITE, "feature")}
    points, clean = trusted_features(sites, FEATURES), site_features(SITES, FEATURES)
    assert points.standardized()[others] == pytest.approx(clean.standardized()[others], abs=0.1)


def test_skewed_and_mostly_zero_features_are_not_wild():
    rng = np.random.default_rng(1)
    columns = {f"skewed{n}": rng.lognormal(0, 1.5, 60) for n in range(30)}
    columns |= {f"lakes{n}": rng.exponential(5, 60) * (rng.random(60) < 0.2) for n in range(30)}
    assert np.isfinite(trusted_features(SITES.assign(**columns), list(columns)).values).all()


@pytest.mark.parametrize("size", [1, 2, 5, 7])
def test_tiny_and_dry_networks_pass(size):
    records = RECORDS.assign(value=RECORDS["value"].where(RECORDS["year"] > 2021, 0))
    assert named(RECORDS, SITES[:size]) == named(records, SITES[:size].assign(lon=1.0, lat=2.0)) == set()
