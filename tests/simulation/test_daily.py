import numpy as np
import pytest

from regfreq.errors import InputError
from regfreq.simulation.daily import CLIMATES, DailyRegion


def maxima_of(records):
    return records.groupby(["site_id", records["date"].dt.year])["value"].max().unstack(0)


@pytest.mark.parametrize("climate", CLIMATES)
def test_the_records_exceed_the_true_flood_as_often_as_they_should(climate):
    region = DailyRegion(2, climate, correlation=0)
    truth = region.truth([5], 1000).set_index("site_id")["quantile"]
    assert (maxima_of(region.records((250, 250))) > truth).to_numpy().mean() == pytest.approx(0.2, abs=0.06)


def test_sites_share_their_storms_as_asked():
    def correlation(asked):
        return maxima_of(DailyRegion(2, correlation=asked).records((150, 150))).corr("spearman").iloc[0, 1]

    assert correlation(0) < 0.25 and correlation(0.95) > 0.5


def test_records_are_seeded_and_have_gaps_and_dry_days():
    region = DailyRegion(3, "arid")
    records = region.records()
    assert records.equals(region.records()) and not records.equals(region.records(sample=1))
    assert maxima_of(records).count().between(15, 25).all()
    assert (records["value"] == 0).mean() > 0.2
    assert (records["date"].diff() > np.timedelta64(3, "D")).any()


def test_an_unknown_climate_is_refused():
    with pytest.raises(InputError, match="use one of temperate"):
        DailyRegion(3, "polar")
