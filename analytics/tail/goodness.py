"""Whether the generalized Pareto law fits: a parametric bootstrap, and the Q–Q plot."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from analytics.core import FloatArray, parallel_map, task_seeds
from analytics.core.chance import simulated_p
from analytics.tail.exceedances import Exceedances, thinned_ranks
from analytics.tail.law import Band, TailLaw
from analytics.tail.likelihood import fit_rows

_VALUES_PER_TASK = 70_000


def simulate_excesses(
    xi: float, scale: float, step: float, shape: tuple[int, int], random: np.random.Generator
) -> FloatArray:
    """Rows of ascending excesses from a generalized Pareto law, binned to their lower edges."""
    # Rényi's sums of exponential spacings come out sorted.
    exponential = np.cumsum(random.standard_exponential(shape) / np.arange(shape[1], 0, -1), axis=1)
    excess = scale * (np.expm1(xi * exponential) / xi if xi else exponential)
    return np.floor(excess / step) * step if step else excess


def kolmogorov_distances(samples: FloatArray, step: float, xi: FloatArray, scale: FloatArray) -> FloatArray:
    """For each ascending row, the largest gap between its distribution function and its own law's."""
    law = TailLaw(0.0, xi[:, np.newaxis], scale[:, np.newaxis], 1.0)
    reaching = np.arange(samples.shape[1], 0, -1) / samples.shape[1]
    at_lower = law.survival(samples)
    at_upper = law.survival(samples + step) if step else at_lower
    return np.maximum(reaching - at_lower, at_upper - reaching + 1 / samples.shape[1]).max(axis=1)


def bootstrap(sample: Exceedances, law: TailLaw, resamples: int, seed: int, stage: str = "") -> FloatArray:
    """ξ, s and the Kolmogorov distance, as three rows, of samples drawn from the law and fitted anew."""
    per_task = max(1, _VALUES_PER_TASK // sample.n)
    sizes = [min(per_task, resamples - first) for first in range(0, resamples, per_task)]

    def refit(task: tuple[int, int]) -> FloatArray:
        random = np.random.default_rng(task[1])
        samples = simulate_excesses(law.xi, law.scale, sample.step, (task[0], sample.n), random)
        xi, scale = fit_rows(samples, sample.step)
        return np.array([xi, scale, kolmogorov_distances(samples, sample.step, xi, scale)])

    return np.hstack(parallel_map(refit, list(zip(sizes, task_seeds(seed, len(sizes)), strict=True)), stage))


def goodness_p(sample: Exceedances, law: TailLaw, resamples: int, seed: int, stage: str = "") -> float:
    """The chance that a sample from the fitted law lies as far from its own fit. NaN without resamples."""
    if not resamples:
        return np.nan
    observed = kolmogorov_distances(
        sample.excess[np.newaxis], sample.step, np.array([law.xi]), np.array([law.scale])
    )
    return simulated_p(observed[0], bootstrap(sample, law, resamples, seed, stage)[2])


@dataclass(frozen=True)
class QuantilePlot:
    observed: FloatArray
    expected: Band
    """The median of each ranked magnitude under the law, and the range that holds 95% of samples."""


def quantile_plot(sample: Exceedances, law: TailLaw) -> QuantilePlot:
    below = thinned_ranks(sample.n)
    median, low, high = (
        law.one_in(1 / betaincinv(sample.n - below, below + 1, share)) for share in (0.5, 0.975, 0.025)
    )
    # Rounding moves an observed magnitude by up to half a step.
    band = Band(median, low - sample.step / 2, high + sample.step / 2)
    return QuantilePlot(sample.magnitudes[below], band)
