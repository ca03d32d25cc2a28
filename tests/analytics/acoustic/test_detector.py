import numpy as np
import pytest

from analytics.acoustic.detector import Detector, suggested_threshold


def hits_one_sample_at_a_time(signal, threshold, dead_samples):
    spans, quiet = [], dead_samples
    for index, value in enumerate(signal):
        if abs(value) < threshold:
            quiet += 1
            continue
        if quiet >= dead_samples:
            spans.append([index, index])
        spans[-1][1], quiet = index, 0
    return [(a, b, max(abs(signal[a : b + 1])), sum(signal[a : b + 1] ** 2)) for a, b in spans]


@pytest.mark.parametrize("seed", range(40))
def test_equals_its_slow_twin_however_the_signal_is_cut(seed):
    random = np.random.default_rng(seed)
    signal = np.round(3 * random.standard_t(2, 600))
    threshold, dead_samples = random.integers(3, 40), random.integers(1, 60)
    detector = Detector(threshold, dead_samples)
    for block in np.split(signal, np.sort(random.integers(0, 600, random.integers(0, 80)))):
        detector.feed(block)
    assert detector.hits().tolist() == hits_one_sample_at_a_time(signal, threshold, dead_samples)


def test_the_suggested_threshold_is_above_the_noise_and_below_the_hits():
    signal = np.random.default_rng(0).normal(0, 2, 1_000_000)
    signal[5_000] = 20
    assert np.flatnonzero(np.abs(signal) >= suggested_threshold(signal)).tolist() == [5_000]


def test_a_signal_without_noise_gets_a_hundredth_of_its_peak():
    signal = np.zeros(10_000)
    signal[4_000:4_300] = 500
    assert suggested_threshold(signal) == 5
