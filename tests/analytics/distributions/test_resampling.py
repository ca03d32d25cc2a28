import numpy as np

from analytics.distributions.resampling import caution_notes


def test_the_caution_gives_the_correlation_of_neighbours():
    draws = np.random.default_rng(0).poisson(4, 200_001)
    # Neighbouring sums share one of their two terms.
    (note,) = caution_notes(draws[1:] + draws[:-1], "counts")
    assert "Successive counts are correlated (r = 0.5" in note
    assert caution_notes(draws, "counts") == ()


def test_a_constant_series_gets_no_caution_and_a_short_one_does():
    assert caution_notes(np.full(100, 3), "counts") == ()
    assert "only 12 counts" in caution_notes(np.arange(12), "counts")[0]
