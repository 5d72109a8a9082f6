"""Every family answers every verb, and agrees with an independent statement of it."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from distributions.oracles import (
    QUANTILE_FUNCTIONS,
    TRIMS,
    integrated_lmoments,
    lmoment_gap,
    members,
    typical,
)
from regfreq import FitError, InputError, from_lmoments, from_params
from regfreq.distributions import FAMILIES, tau4_of_tau3

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
every_family = pytest.mark.parametrize("family", FAMILIES)
PROBABILITIES = np.array([0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 0.999])


@every_family
@settings(max_examples=12)
@given(data=st.data())
def test_quantiles_and_lmoments_match_independent_ones(family, data):
    member = data.draw(members(family))
    expected = QUANTILE_FUNCTIONS[family](**member.params)(PROBABILITIES)
    assert_allclose(member.ppf(PROBABILITIES), expected, rtol=1e-9, atol=1e-9)
    for trim in TRIMS:
        assert lmoment_gap(member.lmoments(5, trim), integrated_lmoments(member.ppf, 5, trim)) < 1e-7


@every_family
@settings(max_examples=8)
@given(data=st.data())
def test_a_fit_gives_back_its_lmoments_and_its_parent(family, data):
    member = data.draw(members(family))
    count = len(member.params)
    for trim in ((0, 0), (1, 1), data.draw(st.sampled_from(TRIMS[2:]))):
        lmom = member.lmoments(5, trim)
        # Above the generalized logistic curve the kappa is not unique, and is not fitted.
        assume(family != "kap" or lmom[3] <= tau4_of_tau3("glo", lmom[2], trim))
        fitted = from_lmoments(family, lmom, trim)
        assert lmoment_gap(fitted.lmoments(count, trim), lmom[:count]) < 1e-8
        assert_allclose(fitted.ppf(PROBABILITIES), member.ppf(PROBABILITIES), atol=1e-5 * lmom[1], rtol=1e-6)


@every_family
@settings(max_examples=8)
@given(data=st.data())
def test_cdf_inverts_ppf_and_pdf_is_its_slope(family, data):
    member, f, step = data.draw(members(family)), PROBABILITIES[1:-1], 1e-5
    x = member.ppf(f)
    assert_allclose(member.cdf(x), f, atol=1e-8)
    assert_allclose(member.pdf(x) * (member.ppf(f + step) - member.ppf(f - step)), 2 * step, rtol=1e-3)


@every_family
def test_nothing_lies_outside_the_support(family):
    member = typical(family)
    lower, upper = member.support
    outside = [-np.inf, lower - 1, upper + 1, np.inf]
    assert lower < member.ppf(0.01) < member.ppf(0.99) < upper
    assert_array_equal(member.cdf(outside), [0, 0, 1, 1])
    assert_array_equal(member.pdf(outside), 0)
    assert np.isnan([member.ppf(np.nan), member.cdf(np.nan), member.pdf(np.nan)]).all()


@every_family
def test_samples_follow_the_distribution_and_their_seed(family):
    member = typical(family)
    sample = member.rvs((2, 500), seed=3)
    assert sample.shape == (2, 500)
    assert_array_equal(sample, member.rvs((2, 500), seed=3))
    assert stats.kstest(sample.ravel(), member.cdf).pvalue > 0.05


@every_family
@pytest.mark.parametrize("factor", [1e-9, 1e9])
def test_a_fit_does_not_depend_on_the_units(family, factor):
    member = typical(family)
    fitted = from_lmoments(family, member.lmoments(5) * [factor, factor, 1, 1, 1])
    assert_allclose(fitted.ppf(PROBABILITIES) / factor, member.ppf(PROBABILITIES), rtol=1e-7)


@every_family
@pytest.mark.parametrize(
    ("lmom", "reason"),
    [([1, 0, 0.1, 0.1, 0], "l2 must be positive"), ([np.nan, 0.2, 0.1, 0.1, 0], "not all finite")],
)
def test_impossible_lmoments_have_no_fit(family, lmom, reason):
    with pytest.raises(FitError, match=reason):
        from_lmoments(family, lmom)


@pytest.mark.parametrize("family", [name for name, kind in FAMILIES.items() if kind.lmoments_needed() > 2])
@pytest.mark.parametrize("t3", [-1, 1, 1.5])
def test_t3_at_or_beyond_its_limits_has_no_fit(family, t3):
    with pytest.raises(FitError, match="t3"):
        from_lmoments(family, [1, 0.3, t3, 1, t3])


@pytest.mark.parametrize("family", ["gam", "ln2", "pareto", "lp3", "kritsky_menkel"])
@pytest.mark.parametrize(
    ("lmom", "trim", "reason"),
    [([-1, 0.2, 0.1], (0, 0), "mean is -1"), ([1, 1, 0.9], (0, 0), "L-CV"), ([1, 0.75, 0.6], (1, 0), "L-CV")],
)
def test_positive_families_refuse_what_positive_values_cannot_give(family, lmom, trim, reason):
    with pytest.raises(FitError, match=reason):
        from_lmoments(family, lmom, trim)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: from_lmoments("gevv", [1, 0.2, 0.1]), "did you mean 'gev'"),
        (lambda: from_lmoments("gev", [1, 0.2]), "l1, l2, t3"),
        (lambda: from_params("gum", {"xi": 0}), "xi, alpha"),
        (lambda: from_params("gum", {"xi": 0, "alpha": 0}), "must be positive"),
        (lambda: from_params("gum", {"xi": np.inf, "alpha": 1}), "must be finite"),
        (lambda: from_params("uni", {"alpha": 1, "beta": 1}), "must exceed"),
        (lambda: from_params("wak", typical("wak").params | {"gamma": -1}), "gamma >= 0"),
        (lambda: typical("gev").ppf(100), "return period"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_lmoment_fits_load_no_heavy_library():
    script = (
        "import sys, regfreq.distributions as d\n"
        "d.from_lmoments('kap', [1, 0.2, 0.1, 0.12])\n"
        "print([name for name in ('scipy.stats', 'scipy.optimize', 'pandas') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
