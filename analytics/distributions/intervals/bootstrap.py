"""Two bootstraps of a fitted model: one for its uncertainty, one for its goodness of fit."""

import math

import numpy as np

from analytics.core import FloatArray, parallel_map, task_seeds
from analytics.distributions.intervals.laws import Mixture
from analytics.distributions.intervals.models import kolmogorov_distance
from analytics.distributions.intervals.search import SEARCH_POINTS, Search, condense

MOST_SIMULATED = 5_000
_RESAMPLED_POINTS = 1_000
_FURTHER_STARTS = 2


def resampled_fits(search: Search, mixture: Mixture, resamples: int, seed: int) -> list[Mixture]:
    """The model refitted to resamples of the intervals, which holds even if the model is wrong."""
    times, logs, weights = condense(search.days, _RESAMPLED_POINTS)

    def refit(task_seed: int) -> Mixture:
        drawn = np.random.default_rng(task_seed).multinomial(search.days.size, weights / weights.sum())
        kept = drawn > 0
        return search.refit(mixture, (times[kept], logs[kept], drawn[kept].astype(np.float64)))

    return parallel_map(refit, task_seeds(seed, resamples).tolist(), "Resampling the intervals")


def simulated_distances(search: Search, mixture: Mixture, resamples: int, seed: int) -> FloatArray:
    """KS of samples drawn from the model, each against its own refit.

    The law of KS·√n hardly depends on a large n, so a large sample is stood for by smaller ones, rescaled.
    """
    size = min(search.days.size, MOST_SIMULATED)
    further = _FURTHER_STARTS if len(mixture.laws) > 1 else 0

    def distance(task_seed: int) -> float:
        random = np.random.default_rng([task_seed, 1])
        days = mixture.simulate(size, random)
        starts = [search.random_start(mixture.laws, random) for _ in range(further)]
        return kolmogorov_distance(
            search.refit(mixture, condense(days, SEARCH_POINTS), starts).distribution(days)
        )

    distances = parallel_map(distance, task_seeds(seed, resamples).tolist(), "Simulating the model")
    return np.array(distances) * math.sqrt(size / search.days.size)
