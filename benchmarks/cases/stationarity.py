"""The self-consistent level at 150 lengths over 34,000 events, every position exact."""

from collections.abc import Callable

import numpy as np

from analytics.catalog import Catalog
from analytics.catalog.magnitudes import to_bins
from analytics.catalog.synthetic import synthetic_catalog
from analytics.core import FloatArray, parallel_map
from analytics.stationarity.levels import StationaritySettings
from analytics.stationarity.series import SeriesName, series_of
from benchmarks.comparison import Comparison, Race

_EVENTS = 34_000
_LENGTHS = tuple(range(100, 15_001, 100))
_SAMPLED_PAIRS = 1_000


def _levels(catalog: Catalog, series: SeriesName) -> Callable[[], FloatArray]:
    """The curve alone, as the peers compute it: the analysis adds a verdict, and the other series' curve."""
    settings = StationaritySettings(series=series)
    return lambda: np.array(parallel_map(series_of(catalog, settings).gaps().level, _LENGTHS))


def _against_scipy() -> Race:
    from scipy.stats import ks_2samp

    catalog = synthetic_catalog(_EVENTS, aftershock_share=0.3)
    intervals = np.diff(catalog.time_us)
    positions = intervals.size - 2 * np.array(_LENGTHS) + 1
    random = np.random.default_rng(0)
    lengths = random.choice(_LENGTHS, _SAMPLED_PAIRS, p=positions / positions.sum())
    pairs = list(
        zip(lengths.tolist(), random.integers(intervals.size - 2 * lengths + 1).tolist(), strict=True)
    )

    def peer() -> list[float]:
        samples = (intervals[start : start + 2 * length].reshape(2, -1) for length, start in pairs)
        return [ks_2samp(first, second, method="asymp").statistic for first, second in samples]

    def agree(levels: FloatArray, sampled: list[float]) -> bool:
        """The peer cannot finish, so it is the sampled gaps that are compared."""
        gaps = series_of(catalog, StationaritySettings(series="interval")).gaps()
        return np.allclose(
            [gaps.counts(length)[start] / length for length, start in pairs], sampled, 0, 1e-12
        )

    return Race(_levels(catalog, "interval"), peer, agree, peer_share=_SAMPLED_PAIRS / positions.sum())


def _against_numpy() -> Race:
    catalog = synthetic_catalog(_EVENTS)

    def peer() -> FloatArray:
        bins = to_bins(catalog.magnitude, catalog.magnitude_step)
        below = np.zeros((np.unique(bins).size, bins.size + 1), np.int32)
        np.cumsum(bins <= np.unique(bins)[:, None], axis=1, out=below[:, 1:])
        levels = []
        for n in _LENGTHS:
            gaps = np.abs(2 * below[:, n:-n] - below[:, : -2 * n] - below[:, 2 * n :]).max(axis=0)
            wider = 1 - np.bincount(gaps).cumsum() / gaps.size
            levels.append(np.maximum(np.arange(wider.size) / n, wider).min())
        return np.array(levels)

    return Race(_levels(catalog, "magnitude"), peer, np.allclose)


COMPARISONS = (
    Comparison(
        "Stationarity of 34,000 intervals, 150 lengths",
        "A loop of scipy.stats.ks_2samp",
        _against_scipy,
        target=5_000,
        most_megabytes=150,
    ),
    Comparison(
        "Stationarity of 34,000 binned magnitudes, 150 lengths",
        "NumPy on cumulative counts",
        _against_numpy,
        target=5,
        most_megabytes=150,
    ),
)
