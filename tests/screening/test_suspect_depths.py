import numpy as np
import pandas as pd
import pytest

from regfreq.screening.suspects.durations import suspect_depths, world_envelope

MINUTES = [10, 15, 60, 1440]


def clean(sites=12, years=30):
    """Sliding maxima of made-up storms, so the durations agree by construction."""
    rng = np.random.default_rng(1)
    rain = rng.gamma(0.3, 1, (sites * years, 600)) * rng.lognormal(0, 0.25, (sites * years, 1))
    total = np.pad(rain.cumsum(axis=1), ((0, 0), (1, 0)))
    depths = {span: (total[:, span // 5 :] - total[:, : -span // 5]).max(axis=1).round(1) for span in MINUTES}
    keys = pd.MultiIndex.from_product([[f"S{n}" for n in range(sites)], range(1990, 1990 + years)])
    return pd.DataFrame(depths, keys.set_names(["site_id", "year"])).rename_axis(columns="duration")


def found(depths, **options):
    table = suspect_depths(depths.stack().dropna().rename("value").reset_index(), **options)
    return table[["site_id", "year", "kind"]].values.tolist()


def test_true_maxima_pass_even_from_rounded_intensities():
    hours = np.array(MINUTES) / 60
    assert found(clean(), rainfall_mm=True) == []
    depths = clean()
    depths.loc[("S3", 2000)] = [6, 8, 25, 25]
    assert found((depths / hours).round(1) * hours) == []


@pytest.mark.parametrize(
    ("year", "kind"),
    [
        ([6, 5.7, 12, 90], "durations_disagree"),
        ([6, np.nan, 5, 90], "durations_disagree"),
        ([4, 9, 12, 90], "durations_disagree"),
        ([6, -99, 12, 90], "impossible_depth"),
        ([100, 150, 600, 700], "impossible_depth"),
        ([8, 12, 45, 900], "extreme_depth"),
    ],
)
def test_a_wrong_year_is_named_once(year, kind):
    depths = clean()
    depths.loc[("S3", 2000)] = year
    assert found(depths, rainfall_mm=True) == [["S3", 2000, kind]]


def test_many_wrong_years_do_not_hide_each_other():
    depths = clean()
    depths.iloc[:20] *= 15
    assert [row[:2] for row in found(depths, rainfall_mm=True)][:1] == [["S0", 1990]]


def test_a_large_river_is_held_neither_to_world_records_nor_to_its_neighbours():
    depths = clean()
    depths.iloc[:30] *= 1000
    assert found(depths) == []


def test_the_envelope_clears_the_records_of_the_wmo():
    records = np.array([1825, 3930, 4936])
    assert (world_envelope(np.array([1, 3, 4]) * 1440) / records).tolist() == pytest.approx(
        [1.05] * 3, abs=0.05
    )


@pytest.mark.parametrize(
    ("network", "known"),
    [
        ("rain_canada", {("1166R45", 2012), ("7022720", 1996), ("4065058", 2008)}),
        ("rain_wupper", {("82", 2011), *(("85", year) for year in (2007, 2008, 2009, 2011, 2013, 2015))}),
    ],
)
def test_the_known_faults_of_real_networks_are_named_and_little_else(shared, network, known):
    maxima, sites = (
        pd.read_csv(shared / "networks" / network / name, dtype={"site": str}).rename(
            columns={"site": "site_id"}
        )
        for name in ("maxima.csv", "sites.csv")
    )
    depths = maxima.set_index(["site_id", "year"]).rename(columns=lambda name: int(name[3:]))
    years = {
        tuple(row[:2]) for row in found(depths.rename_axis(columns="duration"), sites=sites, rainfall_mm=True)
    }
    assert known <= years
    assert len(years) < len(maxima) / 200
