import numpy as np
import pytest
from scipy.stats import binom

from analytics.stats.completeness.cuts import best_cut, cuts


def gain(bins, place, low):
    def likelihood(part):
        small = np.count_nonzero(part <= low)
        share = small / part.size
        return binom.logpmf(part <= low, 1, share).sum()

    return likelihood(bins[:place]) + likelihood(bins[place:]) - likelihood(bins)


@pytest.mark.parametrize("seed", range(5))
def test_the_best_cut_is_that_of_trying_every_place(seed):
    random = np.random.default_rng(seed)
    bins = random.geometric(0.25, 400) - 1
    bins[: random.integers(60, 340)] += 2
    lows = [low for low in range(bins.max()) if np.mean(bins <= low) < 0.7]
    expected = max((gain(bins, place, low), place) for place in range(25, 376) for low in lows)
    assert best_cut(bins) == pytest.approx(expected)


def test_a_record_of_one_size_is_not_cut():
    assert cuts(np.full(500, 3)) == [0, 500]
