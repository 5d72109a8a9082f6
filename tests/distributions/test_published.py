"""The papers' tables, and the results of the R packages lmom and lmomco."""

import json

import numpy as np
import pytest
from lmoments3 import distr
from numpy.polynomial.polynomial import polyval
from numpy.testing import assert_allclose
from pytest import approx

from distributions.oracles import LLANO, lmoment_gap
from regfreq import fit, from_lmoments, from_params, lmoments
from regfreq.diagnostics import pearson_summary
from regfreq.distributions import tau4_of_tau3

DESIGN = [0.5, 0.9, 0.98, 0.99]
FLOODS = np.random.default_rng(2).gumbel(100, 30, 200)


def test_every_case_of_lmom(shared):
    reference = json.loads((shared / "reference" / "distributions.json").read_text())
    assert len(reference["cases"]) == 88
    for case in reference["cases"]:
        family, probabilities = case["distribution"], reference["probabilities"]
        # lmom's shapes are rational approximations, good to 1e-4 in the quantiles.
        fitted = from_lmoments(family, case["lmoments"])
        assert_allclose(fitted.ppf(probabilities), case["quantiles"], rtol=1e-4, err_msg=str(case))
        theirs = from_params(family, case["params"])
        assert_allclose(theirs.ppf(probabilities), case["quantiles"], rtol=1e-6, err_msg=str(case))
        assert lmoment_gap(theirs.lmoments(4), case["fitted_lmoments"]) < 1e-5, case


def test_llano_fits_of_lmom():
    """R package lmom 3.2."""
    kappa = {"xi": -2600.133546, "alpha": 2702.335864, "k": 0.1367140344, "h": 2.826027865}
    assert fit(LLANO, "kap").params == approx(kappa, rel=1e-6)
    gev = {"xi": 311.5376777, "alpha": 514.6627304, "k": -0.4403404979}
    assert fit(LLANO, "gev").params == approx(gev, rel=1e-6)


@pytest.mark.parametrize(
    "family", ["gev", "glo", "gno", "pe3", "gpa", "gum", "nor", "exp", "gam", "wei", "kap"]
)
def test_sample_fits_agree_with_lmoments3(family):
    theirs = getattr(distr, family)
    assert_allclose(fit(FLOODS, family).ppf(DESIGN), theirs.ppf(DESIGN, **theirs.lmom_fit(FLOODS)), rtol=1e-4)


def test_the_wakeby_agrees_with_lmoments3():
    theirs = distr.wak.lmom_fit(FLOODS)
    expected = [theirs[name] for name in ("loc", "scale", "beta", "gamma", "delta")]
    assert list(fit(FLOODS, "wak").params.values()) == approx(expected)


@pytest.mark.parametrize(
    ("trim", "printed", "last_digit"),
    [
        ((0, 0), [1001, 663.1, 0.4863, 0.2152, 0.1100], [1, 0.1, 1e-4, 1e-4, 1e-4]),
        ((1, 1), [678.1, 312.2, 0.3805, 0.1210, 0.03085], [0.1, 0.1, 1e-4, 1e-4, 1e-5]),
    ],
)
def test_asquith_tables_2_and_3(trim, printed, last_digit):
    assert (np.abs(lmoments(LLANO, 5, trim) - printed) < last_digit).all()


def test_asquith_kappa():
    fitted = fit(LLANO, "kap")
    assert fitted.params == approx({"xi": -2600.4, "alpha": 2702.5, "k": 0.13675, "h": 2.8262}, rel=3e-4)
    assert fitted.lmoments(5)[4] == approx(0.116, abs=5e-4)


def test_asquith_lambda_by_lmoments():
    """His search stopped at a squared error of 4e-6 in (t3, t4), so his shapes are near the solution."""
    his = from_params("gld", {"xi": 4379.1, "alpha": 4422.3, "k": 6.7809, "h": 0.12045})
    ours, sample = fit(LLANO, "gld"), lmoments(LLANO, 4)
    assert np.sum((his.lmoments()[2:] - sample[2:]) ** 2) < 4e-6
    assert his.lmoments(5)[4] == approx(0.080, abs=5e-4)
    assert lmoment_gap(ours.lmoments(), sample) < 1e-10
    assert ours.params == approx(his.params, rel=0.025)
    assert_allclose(ours.ppf(DESIGN), his.ppf(DESIGN), rtol=0.01)


def test_asquith_lambda_by_tl_moments():
    """The paper prints alpha as 3886.7, which does not give its Table 3."""
    his = {"xi": 3842.2, "alpha": 3866.7, "k": 5.0782, "h": 0.097883}
    assert fit(LLANO, "gld", trim=(1, 1)).params == approx(his, rel=1e-3)
    assert from_params("gld", his).lmoments(2, (1, 1)) == approx([678.1, 312.2], abs=0.1)
    assert from_params("gld", his | {"alpha": 3886.7}).lmoments(1, (1, 1)) != approx([678.1], abs=10)


@pytest.mark.parametrize("trim", [(0, 0), (1, 1)])
def test_the_lambda_is_chosen_by_t5_and_keeps_the_other_solution(trim):
    sample, chosen = lmoments(LLANO, 5, trim), fit(LLANO, "gld", trim=trim)
    (other,) = chosen.alternatives
    assert lmoment_gap(other.lmoments(4, trim), sample[:4]) < 1e-9
    assert abs(chosen.lmoments(5, trim)[4] - sample[4]) < abs(other.lmoments(5, trim)[4] - sample[4])
    assert from_lmoments("gld", other.lmoments(5, trim), trim).params == approx(other.params)
    assert "one of 2 solutions" in chosen.note


def test_asquith_lambda_beyond_the_kappa():
    fitted = from_lmoments("gld", [0, 1, 0.45, 0.60])
    assert (fitted.params["k"], fitted.params["h"]) == approx((-0.510, -0.743), abs=5e-4)


def test_shuya_river_tables_3_and_4():
    """Sikan, Vinokurov and Teslenko. Their L-moments are printed to three or four digits."""
    summary = pearson_summary(from_lmoments("pe3", [310.6, 60.92, 7.06 / 60.92]))
    assert (summary.shape, summary.scale) == approx((8.005, 38.76), rel=2e-3)
    # The bound is the difference of two numbers near 310, so the last digit of l3 moves it by 0.2.
    assert summary.bound == approx(0.329, abs=0.25)
    assert (round(summary.mean), round(summary.std, 1)) == (311, 109.7)
    assert np.round([summary.cv, summary.cs, summary.cs_over_cv], 2).tolist() == [0.35, 0.71, 2.00]


@pytest.mark.parametrize(
    ("family", "coefficients"),
    [
        ("gev", [0.10701, 0.11090, 0.84838, -0.06669, 0.00567, -0.04208, 0.03763]),
        ("gpa", [0, 0.20196, 0.95924, -0.20096, 0.04061]),
        ("gno", [0.12282, 0, 0.77518, 0, 0.12279, 0, -0.13638, 0, 0.11368]),
        ("pe3", [0.12240, 0, 0.30115, 0, 0.95812, 0, -0.57488, 0, 0.19383]),
    ],
)
def test_diagram_polynomials(family, coefficients):
    """Table 3 of Gubareva and Gartsman (2010), over the range of their diagram."""
    t3 = np.linspace(0, 0.7, 141)
    assert_allclose(tau4_of_tau3(family, t3), polyval(t3, coefficients), atol=5e-4, rtol=0)


def test_kappa_type_ii_matches_its_integrals():
    expected = [0.9871671, 0.4550825, 0.3259925, 0.2160602]
    assert from_params("k3d2", {"mu": 0, "beta": 1, "alpha": 3}).lmoments() == approx(expected, abs=1e-7)
