import numpy as np
import pytest
from scipy import special, stats

from analytics.distributions.special import log_beta_tails, log_gamma_tails, log_normal_tail


def test_gamma_tails_equal_scipys():
    for shape in (0.01, 0.5, 1.0, 7.3, 100.0, 50_000.0):
        for x in stats.gamma.ppf([1e-3, 0.1, 0.5, 0.9, 1 - 1e-12], shape):
            expected = special.gammainc(shape, x), special.gammaincc(shape, x)
            assert np.exp(log_gamma_tails(shape, x)) == pytest.approx(expected, rel=1e-8)


def test_beta_tails_equal_scipys():
    for a in (0.02, 1.0, 3.5, 4_000.0):
        for b in (1.0, 2.0, 40.0, 5_000.0):
            for x in (0.001, 0.3, 0.45, 0.99):
                expected = special.betainc(a, b, x), special.betaincc(a, b, x)
                assert np.exp(log_beta_tails(a, b, x)) == pytest.approx(expected, rel=1e-8, abs=1e-200)


def test_far_tails_do_not_underflow():
    assert log_gamma_tails(1.0, 5_000.0)[1] == pytest.approx(-5_000)
    assert log_beta_tails(1.0, 9_000.0, 0.5)[1] == pytest.approx(9_000 * np.log(0.5))
    for x in (-3.0, 0.0, 29.0, 31.0, 500.0):
        assert log_normal_tail(x) == pytest.approx(special.log_ndtr(-x), rel=1e-12)
