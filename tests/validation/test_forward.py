"""Scores on the years after a cut."""

import pandas as pd
import pytest

import regfreq
from regfreq.report.verdicts import sentences
from regfreq.simulation.network import simulate_network
from regfreq.study.plan import Context, after
from regfreq.validation import held_out
from regfreq.validation.forward import cuts_of

RECORDS = simulate_network(12, 1, years=(70, 70), trends=0, discordant=0, gaps=False).records.drop(
    columns="date"
)
SETTINGS = {"validation": {"enabled": True, "splits": 2}, "tests": {"nsim": 100}, "bounds": {"nsim": 100}}


@pytest.mark.parametrize(
    ("first", "last", "cuts"),
    [
        (1960, 2010, [(1980, 20), (1990, 20)]),
        (1900, 2015, [(1965, 20), (1980, 20), (1995, 20)]),
        (2000, 2011, []),
    ],
)
def test_cuts_leave_years_to_fit_and_years_to_score(first, last, cuts):
    years = [*range(first, last + 1)] * 10 + [*range(1800, first), last + 5]  # one gauge began long before
    assert cuts_of(pd.DataFrame({"year": years}), 20) == cuts


def test_nothing_after_the_cut_reaches_the_fit(monkeypatch):
    fits, fitted_on = [], held_out.fitted_on
    monkeypatch.setattr(held_out, "fitted_on", lambda *given: fits.append(fitted_on(*given)) or fits[-1])
    for factor in (1, 7):
        records = RECORDS.assign(
            value=RECORDS["value"].where(RECORDS["year"] <= 2000, factor * RECORDS["value"])
        )
        study = regfreq.Study(records, screening={"trend": "detrend"}, change={"enabled": True})
        with regfreq.config.paths.frames_as_files(study._frames):
            work = after(["ingest", "screen", "lmoments"], study.config, {}, Context())
        held_out._forward(study.config, held_out.ways_of_pooling(study.config.regions, work), work, 2000, 20)
    assert ("outlook", "single") in fits[0]
    for key, floods in fits[0].items():
        pd.testing.assert_frame_equal(floods, fits[1][key])


def test_a_rise_after_the_cuts_is_counted_and_said():
    records = RECORDS.assign(value=RECORDS["value"] * 1.015 ** (RECORDS["year"] - 1975).clip(0))
    results = regfreq.Study(records, **SETTINGS).run()
    forward = results.tables["validation_forward"]
    own = forward.query("method == 'at_site' and return_period == 100").iloc[0]
    exceeded = [
        (
            site.query("@cut < year <= @cut + 20")["value"]
            > regfreq.fit(site.query("year <= @cut")["value"], "gev").ppf(0.99)
        ).sum()
        for cut in map(int, own["cuts"].split(";"))
        for _, site in records.groupby("site_id")
    ]
    assert own["exceedance_ratio"] == pytest.approx(100 * sum(exceeded) / (20 * len(exceeded)))
    said = sentences(results.tables["validation"], forward, results.config.regions)
    assert "Too often, beyond chance: Recommended" in said[1]
    assert "try the outlook" in said[-1]
