import numpy as np
import pytest
from scipy.stats import ks_2samp, kstwobign

from analytics.stationarity.kolmogorov_distribution import stationary_level
from analytics.stationarity.ks_distance import KsDistances, self_consistent_level


def brute_force_gap(codes, length, start):
    first, second = np.sort(codes[start : start + 2 * length].reshape(2, -1))
    values = np.union1d(first, second)
    return np.abs(np.searchsorted(first, values, "right") - np.searchsorted(second, values, "right")).max()


# The table serves up to 128 values; the tree gains a level after 512 and 4,096.
@pytest.mark.parametrize("distinct", [1, 2, 7, 128, 129, 512, 513, 4_096, 4_097, 70_000])
@pytest.mark.parametrize("length", [1, 2, 33, 150])
def test_every_gap_equals_brute_force(distinct, length):
    random = np.random.default_rng(distinct)
    # Half the events are tied, among them at the least and the greatest value.
    tied = random.choice([0, distinct // 3, distinct - 1], 150)
    codes = random.permutation(np.append(tied, random.integers(distinct, size=150))).astype(np.uint32)
    expected = [brute_force_gap(codes, length, start) for start in range(301 - 2 * length)]
    assert KsDistances(codes, distinct).counts(length).tolist() == expected


@pytest.mark.parametrize("length", [5, 32_765, 32_766, 32_768, 70_000])
@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("distinct", [3, 200])
def test_counts_beyond_sixteen_bits_stay_exact(length, reverse, distinct):
    codes = np.repeat([2, 1, 0] if reverse else [0, 1, 2], [80_000, 80_000, 100]).astype(np.uint32)
    gaps = KsDistances(codes, distinct).counts(length)
    assert gaps[80_000 - length] == length
    for start in np.linspace(0, gaps.size - 1, 9).astype(int):
        assert gaps[start] == brute_force_gap(codes, length, start)


def test_gaps_are_the_kolmogorov_smirnov_statistic():
    values = np.random.default_rng(0).normal(size=900)
    gaps = KsDistances(values.argsort().argsort().astype(np.uint32), 900).counts(200)
    for start in (0, 17, 500):
        samples = values[start : start + 400].reshape(2, -1)
        assert gaps[start] / 200 == pytest.approx(ks_2samp(*samples).statistic)


@pytest.mark.parametrize(("distinct", "longest"), [(20, 900), (3_000, 900), (20, 33_000)])
def test_levels_at_once_are_those_of_each_length(distinct, longest):
    gaps = KsDistances(np.random.default_rng(0).integers(distinct, size=70_000).astype(np.uint32), distinct)
    lengths = [2, 50, longest]
    assert gaps.levels(np.array(lengths)).tolist() == [gaps.level(length) for length in lengths]


def test_samples_that_do_not_fit_are_refused():
    with pytest.raises(ValueError, match="length is 6"):
        KsDistances(np.zeros(11, np.uint32), 1).counts(6)


@pytest.mark.parametrize("seed", range(20))
def test_level_equals_its_definition(seed):
    random = np.random.default_rng(seed)
    length = int(random.integers(1, 60))
    gaps = random.binomial(length, random.choice([0, 0.1, 0.4, 1]), random.integers(1, 200)).astype(np.int32)
    expected = min(max(j / length, np.mean(gaps > j)) for j in range(length + 1))
    assert self_consistent_level(gaps, length) == pytest.approx(expected)


def test_stationary_level_solves_its_equation():
    assert stationary_level([100, 1_000, 5_000]) == pytest.approx([0.15909, 0.05931, 0.02909], abs=5e-6)
    lengths = np.array([2, 10, 10**7])
    level = stationary_level(lengths)
    assert kstwobign.sf(level * np.sqrt(lengths / 2)) == pytest.approx(level)
