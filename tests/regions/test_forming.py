import geopandas
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from regfreq import InputError
from regfreq.gauges.summary import summarize_sites
from regfreq.homogeneity.pool import Pool
from regfreq.regions import partition
from regfreq.regions.features import earth_centred, site_features
from regfreq.regions.forming import RegionPlan, form_regions
from regfreq.regions.polygons import polygon_regions
from regfreq.simulation.moments import Estimator
from regfreq.simulation.network import simulate_network


def sites_of(count):
    return pd.DataFrame({"site_id": [f"s{number:03}" for number in range(count)], "n": 30})


def formed(points, given=None, **plan):
    return form_regions(RegionPlan(**plan), sites_of(len(points)), np.array(points, float), None, given)


def two_clumps(size=10):
    return np.random.default_rng(1).normal(0, 0.1, (2 * size, 2)) + np.repeat([[0, 0], [5, 5]], size, axis=0)


@given(st.floats(-180, 180), st.floats(-89, 89), st.floats(0, 360), st.floats(1, 900))
def test_distances_match_the_geodesic_anywhere(lon, lat, bearing, km):
    other_lon, other_lat, _ = pyproj.Geod(ellps="WGS84").fwd(lon, lat, bearing, 1000 * km)
    first, second = earth_centred(np.array([lon, other_lon]), np.array([lat, other_lat])).T
    assert np.linalg.norm(first - second) == pytest.approx(km, rel=1e-3)


def test_sites_across_the_date_line_cluster_together():
    facts = pd.DataFrame(
        {"lon": [179.9, -179.9] * 5 + [170.0, 170.1] * 5, "lat": np.linspace(-40, -40.1, 20)}
    )
    regions = formed(site_features(facts, ["lon", "lat"]).standardized(), count=2).regions
    assert regions.tolist() == ["R01"] * 10 + ["R02"] * 10


@given(st.integers(5, 120), st.integers(1, 30), st.integers(0, 10**6))
def test_every_site_gets_one_region_and_none_is_too_small(sites, count, seed):
    found = formed(np.random.default_rng(seed).standard_cauchy((sites, 3)), count=count)
    assert sorted(np.concatenate(list(found.members.values()))) == list(range(sites))
    assert min(map(len, found.members.values())) >= 5


def test_a_site_with_some_facts_is_placed_and_one_with_none_has_a_reason():
    found = formed([*two_clumps(), [np.nan, 5], [np.nan, np.nan]], count=2)
    assert found.regions[-2:].tolist() == ["R02", ""]
    assert found.reasons[-1].startswith("no region")


def test_a_small_given_region_joins_its_neighbour_and_says_so():
    found = formed(two_clumps(), np.array(["a"] * 10 + ["b"] * 8 + ["tiny"] * 2, object), method="given")
    assert found.regions[-1] == "b"
    assert found.moved[-1] == "region_merged"
    assert found.notes == ["region tiny had under 5 usable sites, and joined b"]


def test_pins():
    assert formed(two_clumps(), count=2, pin={"s000": "R02"}).regions[0] == "R02"
    with pytest.raises(InputError, match="no region 'R2'"):
        formed(two_clumps(), count=2, pin={"s000": "R2"})


def test_a_network_too_large_for_one_linkage_is_clustered_in_parts(monkeypatch):
    monkeypatch.setattr(partition, "_LARGEST_LINKAGE", 25)
    points = np.vstack([two_clumps(), two_clumps() + 20])
    assert formed(points, count=4).regions.tolist() == np.repeat(["R01", "R02", "R03", "R04"], 10).tolist()


def test_a_pooling_group_is_the_nearest_sites_up_to_the_station_years():
    found = formed(np.arange(20.0)[:, None] ** 1.1, method="influence", station_years=200)
    assert found.members["s000"].tolist() == list(range(7))
    assert found.members["s010"].tolist() == list(range(7, 14))


def test_polygons_in_another_crs_and_the_nearest_by_true_distance():
    boxes = [shapely.box(11, 69, 12, 71), shapely.box(8, 70.5, 10.5, 71)]
    polygons = geopandas.GeoSeries(boxes, index=["east", "north"], crs=4326).segmentize(0.1).to_crs(25833)
    # The second site is 1 degree (38 km) from "east", and half a degree (56 km) from "north".
    regions, outside = polygon_regions(np.array([9, 10, np.nan]), np.array([70.7, 70, np.nan]), polygons)
    assert regions.tolist() == ["north", "east", ""]
    assert outside.tolist() == [False, True, False]


def refined(network, points, **plan):
    sites = summarize_sites(network.records, Estimator(), True)
    return form_regions(
        RegionPlan(refine=True, **plan), sites, points, lambda rows: Pool.from_table(sites.iloc[rows])
    )


def test_refinement_moves_a_misplaced_site_home_unless_it_is_pinned():
    network, points = simulate_network(16, 2, years=(80, 80), correlation=0, seed=2), two_clumps(8)
    points[15] = [2, 2]
    found = refined(network, points, count=2, target_size=8)
    step = found.steps.iloc[0]
    assert (step["action"], step["site_id"], step["other_region"]) == ("move", "SIM016", "R02")
    assert step["h_before"] > 2 > step["h_after"]
    assert refined(network, points, count=2, target_size=8, pin={"SIM016": "R01"}).regions[15] == "R01"


def test_refinement_splits_two_populations_and_merges_one():
    split = refined(simulate_network(20, 2, correlation=0), two_clumps(), count=1)
    assert split.steps["action"][0] == "split"
    assert len(set(split.regions[:10])) == len(set(split.regions[10:])) == 1
    merged = refined(simulate_network(16, 1), two_clumps(8), count=2)
    assert merged.steps["action"].tolist() == ["merge"]
    assert len(merged.members) == 1


def test_refinement_sets_aside_a_discordant_site_with_nowhere_to_go():
    network = simulate_network(20, 1, discordant=1)
    found = refined(network, np.zeros((20, 1)), count=1)
    odd = network.truth.loc[network.truth["feature"] == "discordant", "site_id"].iloc[0]
    assert found.steps[["action", "site_id"]].values.tolist() == [["set aside", odd]]
    assert "set aside by refinement" in found.reasons[found.regions == ""][0]
