import json
from itertools import combinations
from math import comb

import lmoments3
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from distributions.oracles import LLANO, TRIMS
from regfreq import InputError, lmoments, pwms
from regfreq.lmoments import lmoments_from_pwms

# R packages lmom 3.2 and lmomco 2.5.5.
LLANO_LMOMENTS = {
    (0, 0): [1000.604205, 663.1122923, 0.4862715891, 0.2152053406, 0.1100172604],
    (1, 1): [678.1515364, 312.2441914, 0.3805002277, 0.1210126308, 0.03085987786],
    (0, 1): [337.4919122, 255.4947181, 0.4690178144, 0.1706285493, 0.0491603186],
    (1, 0): [1663.716497, 739.1737203, 0.419529683, 0.1823481227, 0.1014434814],
    (2, 0): [2156.498977, 777.4021662, 0.384003183, 0.1691736159, 0.1022017992],
    (3, 0): [2545.20006, 797.0975916, 0.3633829163, 0.1653337136, 0.1067148124],
    (4, 0): [2864.039097, 807.3629274, 0.3515849584, 0.1666038439, 0.1131798868],
}


@pytest.mark.parametrize("trim", LLANO_LMOMENTS)
def test_the_llano_river_agrees_with_lmom(trim):
    assert_allclose(lmoments(LLANO, 5, trim), LLANO_LMOMENTS[trim], rtol=1e-9)


def test_those_are_all_the_reference_results(shared):
    reference = json.loads((shared / "reference" / "llano.json").read_text())["lmoments"]
    assert {tuple(map(int, trim.split(","))): row for trim, row in reference.items()} == LLANO_LMOMENTS


@given(st.lists(st.integers(-1000, 1000), min_size=10, max_size=12, unique=True), st.sampled_from(TRIMS))
def test_an_lmoment_is_a_mean_over_all_subsamples(sample, trim):
    def direct(r):
        ordered = np.array(list(combinations(sorted(sample), r + sum(trim)))).mean(axis=0)
        return sum((-1) ** k * comb(r - 1, k) * ordered[r + trim[0] - k - 1] for k in range(r)) / r

    expected = [direct(1), direct(2), *(direct(r) / direct(2) for r in (3, 4, 5))]
    assert_allclose(lmoments(sample, 5, trim), expected, atol=1e-9)


def test_high_orders_keep_their_digits():
    assert_allclose(lmoments(LLANO, 12), lmoments3.lmom_ratios(LLANO, 12), rtol=1e-8)
    assert_allclose(lmoments(np.arange(500), 40)[2:], 0, atol=1e-12)


def test_a_large_offset_leaves_the_ratios_alone():
    sample = LLANO.round()
    assert_allclose(lmoments(sample + 1e12)[1:], lmoments(sample)[1:], rtol=1e-12)


def test_trimmed_values_have_no_weight():
    spoilt = np.sort(LLANO)
    spoilt[[0, -1]] = -1e15, 1e15
    assert_allclose(lmoments(spoilt, trim=(1, 1)), lmoments(LLANO, trim=(1, 1)), rtol=1e-12)


def test_samples_lie_along_the_last_axis():
    samples = LLANO.reshape(2, 4, 11)
    assert_allclose(lmoments(samples)[1, 2], lmoments(samples[1, 2]))
    assert_allclose(pwms(samples)[1, 2], pwms(samples[1, 2]))


def test_no_spread_gives_no_ratios():
    assert_allclose(lmoments([0.1] * 10, 4), [0.1, 0, np.nan, np.nan], atol=0)


def test_unbiased_pwms_give_the_lmoments():
    assert_allclose(lmoments_from_pwms(pwms(LLANO)), LLANO_LMOMENTS[0, 0], rtol=1e-9)


def test_pwms_by_plotting_position():
    expected = [15, (10 * 0.325 + 20 * 0.825) / 2]
    assert_allclose(pwms([20, 10], 2, plotting_position=True), expected)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lmoments([1, 2, 3, 4, 5], 4, (1, 1)), "at least 6 values"),
        (lambda: pwms([1, 2], 3), "at least 3 values"),
        (lambda: lmoments([1, 2, np.nan], 2), "missing"),
        (lambda: lmoments(np.ma.masked_equal([1, 2, -999], -999), 2), "missing"),
        (lambda: lmoments(["a", "b"], 2), "only numbers"),
        (lambda: lmoments(LLANO, 0), "nmom"),
        (lambda: lmoments(LLANO, trim=(-1, 0)), "trim"),
        (lambda: lmoments(LLANO, trim=(0.5, 0)), "trim"),
        (lambda: lmoments(LLANO, trim=1), "trim"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
