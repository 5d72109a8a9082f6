from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from distributions.oracles import LLANO
from regfreq import InputError, fit, from_params
from regfreq.diagnostics import compare_fits, fit_criteria, network_comparison

UNIFORM = from_params("uni", {"alpha": 0, "beta": 1})


def test_the_criteria_follow_their_formulas():
    fitted, x, rank = fit(LLANO, "gev"), np.sort(LLANO), np.arange(1, 89)
    curve = stats.genextreme(fitted.k, fitted.xi, fitted.alpha)
    position, (low, high) = rank / 89, stats.beta(rank, 89 - rank).interval(0.9)
    counts = np.diff(np.searchsorted(x, curve.ppf(np.linspace(0, 1, 13))))
    test, relative = stats.chisquare(counts, ddof=3), np.abs(1 - curve.ppf(position) / x)
    assert asdict(fit_criteria(fitted, LLANO)) == approx(
        {
            "chi2": test.statistic,
            "chi2_p": test.pvalue,
            "omega": np.sum(np.abs(position - curve.cdf(x)) / (high - low)),
            "s": np.sqrt(np.mean((x / x.mean() - curve.ppf(position) / x.mean()) ** 2)),
            "madi": relative.mean(),
            "madi_90": relative[-8:].mean(),
            "madi_95": relative[-4:].mean(),
        }
    )


def test_a_wakeby_that_fell_back_is_scored_as_the_generalized_pareto():
    assert asdict(fit_criteria(fit(LLANO, "wak"), LLANO)) == approx(
        asdict(fit_criteria(fit(LLANO, "gpa"), LLANO))
    )


def test_a_sample_on_the_curve_scores_zero():
    criteria = fit_criteria(UNIFORM, np.arange(1, 41) / 41)
    assert [criteria.chi2, criteria.omega, criteria.s, criteria.madi] == approx([0] * 4, abs=1e-12)


def test_a_short_record_has_no_chi_square_and_no_tail():
    criteria = fit_criteria(UNIFORM, [0, 0.2, 0.5, 0.9])
    assert np.isnan([criteria.chi2_p, criteria.madi_90, criteria.madi_95]).all()
    assert criteria.madi == approx((0.2 / 0.2 + 0.1 / 0.5 + 0.1 / 0.9) / 3)


def test_a_failed_fit_is_a_row_with_its_reason():
    table = compare_fits(LLANO, ["pe3", "kap"], ["lmom", "mle"], [(0, 0), (1, 1)])
    assert table[["family", "method", "trim", "status"]].to_numpy().tolist() == [
        ["pe3", "lmom", "0,0", "ok"],
        ["pe3", "lmom", "1,1", "ok"],
        ["pe3", "mle", "0,0", "failed"],
        ["kap", "lmom", "0,0", "ok"],
        ["kap", "lmom", "1,1", "ok"],
    ]
    assert "no maximum" in table["reason"][2]
    assert table["distribution"][1] == fit(LLANO, "pe3", trim=(1, 1))
    assert table["omega"][1] == fit_criteria(table["distribution"][1], LLANO).omega


def test_the_network_summary_compares_estimators_on_the_same_sites():
    rows = [
        ("a", "lmom", 10, 1.0, 0.5),
        ("a", "mle", 10, 2.0, 0.01),
        ("b", "lmom", 30, 5.0, np.nan),
        ("b", "mle", 30, 4.0, 0.2),
        ("c", "lmom", 50, 90.0, 0.06),
        ("c", "mle", 50, np.nan, np.nan),
    ]
    fits = pd.DataFrame(rows, columns=["site_id", "method", "n", "omega", "chi2_p"])
    fits = fits.assign(family="gev", trim="0,0", status=["ok"] * 5 + ["failed"])
    fits = fits.assign(**dict.fromkeys(["s", "madi", "madi_90", "madi_95"], fits["omega"]))
    summary = network_comparison(fits).set_index("method")
    columns = ["fitted", "failed", "chi2_tested", "chi2_accepted", "compared", "best_omega", "mean_omega"]
    assert summary.loc["lmom", columns].tolist() == [3, 0, 2, 2, 2, 2, 4.0]
    assert summary.loc["mle", columns].tolist() == [2, 1, 2, 1, 2, 1, 3.5]


def test_a_network_without_any_fit_is_still_summed():
    summary = network_comparison(compare_fits([5] * 10).assign(site_id="a"))
    assert summary["failed"].tolist() == [1] * 9
    assert summary["best_omega"].sum() == 0
    assert summary["mean_omega"].isna().all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: compare_fits(LLANO, methods=["ml"]), "unknown method"),
        (lambda: compare_fits(LLANO, ["kap"], ["mle"]), "none of the families"),
        (lambda: fit_criteria(UNIFORM, [0.5]), "two or more"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
