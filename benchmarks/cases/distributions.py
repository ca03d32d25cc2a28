"""Mixtures of intervals, and the bootstrap of counts."""

import warnings
from typing import Any

import numpy as np

from analytics import analyse, read_catalog
from analytics.core import FloatArray
from analytics.distributions.intervals.laws import LAWS, MODELS
from analytics.distributions.intervals.models import fit_models
from analytics.distributions.intervals.sample import SampleSettings
from analytics.distributions.intervals.search import Search, with_special_cases
from benchmarks.comparison import Comparison, Race

_POINTS = 1_809
_PEERS_RESAMPLES = 100


def _intervals(size: int) -> FloatArray:
    """Short and long intervals, like those of the paper's weakest events."""
    random = np.random.default_rng(0)
    is_short = random.random(size) < 0.7
    return np.sort(np.where(is_short, 3.5 * random.weibull(1.8, size), 24 * random.weibull(0.9, size)))


def _log_likelihoods(days: FloatArray, names: list[str]) -> dict[str, float]:
    return {one.name: one.log_likelihood for one in fit_models(Search(days, 0.0), names, SampleSettings())}


def _two_weibulls() -> Race:
    from reliability.Fitters import Fit_Weibull_Mixture

    days = _intervals(_POINTS)
    return Race(
        lambda: _log_likelihoods(days, with_special_cases("2-weibull"))["2-weibull"],
        lambda: Fit_Weibull_Mixture(failures=days, show_probability_plot=False, print_results=False).loglik,
        lambda ours, peers: ours >= peers - 1e-6,
    )


def _scipy_mixture(days: FloatArray, laws: tuple[str, ...]) -> float:
    from scipy import optimize, special, stats

    families = {"weibull": stats.weibull_min, "lognormal": stats.lognorm, "bpt": stats.invgauss}

    def loss(flat: FloatArray) -> float:
        shares, shapes, scales = flat.reshape(3, -1)
        terms = [
            families.get(law, stats.gamma).logpdf(days, np.exp(shape), scale=np.exp(scale)) + share
            for law, share, shape, scale in zip(
                laws, special.log_softmax(shares), shapes, scales, strict=True
            )
        ]
        return -float(special.logsumexp(terms, axis=0).sum())

    count = len(laws)
    start = np.concatenate([np.zeros(2 * count), np.log(np.quantile(days, (np.arange(count) + 0.5) / count))])
    shape_bounds = [np.log([LAWS[law].lowest_shape, LAWS[law].highest_shape]) for law in laws]
    bounds = [(-20, 20)] * count + shape_bounds + [(-10, 10)] * count
    with warnings.catch_warnings(action="ignore"):
        return -float(optimize.minimize(loss, start, method="L-BFGS-B", bounds=bounds).fun)


def _whole_table() -> Race:
    days = _intervals(_POINTS)
    return Race(
        lambda: _log_likelihoods(days, list(MODELS)),
        lambda: {name: _scipy_mixture(days, laws) for name, laws in MODELS.items()},
        lambda ours, peers: all(not ours[name] < peers[name] - 1e-3 for name in MODELS),
    )


def _tenfold(size: int) -> Race:
    few, many = _intervals(size), _intervals(10 * size)
    return Race(
        lambda: _log_likelihoods(many, list(MODELS))["2-weibull"] / many.size,
        lambda: _log_likelihoods(few, list(MODELS))["2-weibull"] / few.size,
        lambda ours, peers: abs(ours - peers) < 5 / np.sqrt(size),
        peer_share=0.1,
    )


def _count_bootstrap() -> Race:
    from scipy import stats

    catalog = read_catalog("gcmt")
    result = analyse("counts", catalog, unit="1d")
    counts = np.repeat(result.histogram.values, result.histogram.frequencies.astype(int)).astype(int)

    def fitted(sample: Any) -> list[Any]:
        mean, variance = sample.mean(), max(sample.var(ddof=1), 1.000001 * sample.mean())
        gamma = stats.gamma(mean**2 / variance, loc=-0.5, scale=variance / mean)
        return [stats.poisson(mean), stats.nbinom(mean**2 / (variance - mean), mean / variance), gamma]

    def kolmogorov(sample: Any, number: int) -> float:
        observed = np.bincount(sample).cumsum() / sample.size
        gaps = observed - fitted(sample)[number].cdf(np.arange(observed.size))
        return float(np.abs(gaps).max() * np.sqrt(sample.size))

    def peer() -> list[float]:
        random = np.random.default_rng(0)
        for number, law in enumerate(fitted(counts)):
            for _ in range(_PEERS_RESAMPLES):
                kolmogorov(np.ceil(law.rvs(counts.size, random_state=random)).astype(int), number)
        return [kolmogorov(counts, number) for number in range(3)]

    return Race(
        lambda: [model.kolmogorov for model in analyse("counts", catalog, unit="1d").models],
        peer,
        lambda ours, peers: bool(np.allclose(ours, peers)),
        peer_share=_PEERS_RESAMPLES / result.settings.resamples,
    )


COMPARISONS = (
    Comparison("Two-Weibull mixture, 1,809 intervals", "reliability", _two_weibulls, target=10),
    Comparison("All 23 models, 1,809 intervals", "SciPy's L-BFGS-B from one start", _whole_table, target=1),
    Comparison("All 23 models, 18,090 intervals", "Ours on a tenth", lambda: _tenfold(_POINTS), target=1),
    Comparison("All 23 models, 500,000 intervals", "Ours on a tenth", lambda: _tenfold(50_000), target=1),
    Comparison("Daily counts of gcmt: three laws, 999 resamples", "A loop over SciPy", _count_bootstrap),
)
