import numpy as np
import pytest

from regfreq.estimators.durations.consistent import consistent

MINUTES = np.array([5, 10, 15, 60, 1440, 2880])


def steps(values, axis):
    """From the largest so far, past any gaps."""
    return np.nan_to_num(values - np.fmax.accumulate(values, axis))


@pytest.mark.parametrize("gaps", [0, 0.3])
def test_any_table_comes_out_consistent_even_at_ten_digits(gaps):
    random = np.random.default_rng(1)
    depths = random.lognormal(2, 2, (200, len(MINUTES), 4)) * (random.random((200, 1, 4)) > 0.1)
    depths[random.random(depths.shape) < gaps] = np.nan
    found = np.vectorize(lambda depth: float(f"{depth:.10g}"))(consistent(depths, MINUTES))
    assert (np.isnan(found) == np.isnan(depths)).all()
    assert not steps(found, 1).any()
    assert not steps(found, 2).any()
    assert not steps(-found / MINUTES[:, None], 1).any()


def test_a_consistent_table_stays():
    depths = MINUTES[:, None] ** 0.4 * np.array([1, 1.5, 2.5])
    np.testing.assert_allclose(consistent(depths, MINUTES), depths, rtol=1e-14)


def test_bounds_stay_around_their_estimate():
    floods = np.sort(np.random.default_rng(2).lognormal(2, 1, (3, 100, len(MINUTES), 4)), axis=0)
    assert (np.diff(consistent(floods, MINUTES), axis=0) >= 0).all()


def test_a_rising_intensity_is_met_halfway():
    found = consistent(np.array([[10.0], [30.0]]), np.array([5, 10]))
    np.testing.assert_allclose(found.ravel(), [12.5, 25], rtol=1e-5)
