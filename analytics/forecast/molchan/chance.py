"""What chance alone would give, when both the targets and the reference events come in sequences."""

from dataclasses import dataclass

import numpy as np
import scipy

from analytics.core import FloatArray, IntArray, kernel
from analytics.forecast.molchan.ranking import Ranking
from analytics.forecast.sequences import (
    correlation_within,
    effective_count,
    jackknife_variance,
    mean_error,
    student_interval,
)
from analytics.stats.significance import simulated_p

SIMULATIONS = 999
# Ties smaller than this move a simulated score by too little to matter.
_SMALLEST_TIE = 1e-4


@dataclass(frozen=True, eq=False)
class ReferenceSample:
    """The forecast at some reference events, a row each, with the share of the test's time at each value.

    One large sequence in the reference tilts the whole wheel. Leaving out each in turn shows by how much.
    """

    values: FloatArray
    weights: FloatArray
    family: IntArray

    def share_variance(self, threshold: float) -> float:
        """Of an alarm's μ."""
        return jackknife_variance(((self.values >= threshold) * self.weights).sum(axis=1), self.family)

    def skill_variance(self, ranking: Ranking) -> float:
        position = np.minimum(np.searchsorted(ranking.values, self.values), ranking.values.size - 1)
        scores = (ranking.above[position] + ranking.at_least[position]) / 2
        return jackknife_variance((scores * self.weights).sum(axis=1), self.family)


def skill_interval(
    scores: FloatArray, family: IntArray, reference_variance: float = 0
) -> tuple[float, float]:
    """95% interval of the mean score."""
    error, freedom = mean_error(scores, family)
    low, high = student_interval(float(scores.mean()), float(np.sqrt(error**2 + reference_variance)), freedom)
    return max(low, 0.0), min(high, 1.0)


def wheel_p(
    scores: FloatArray, family: IntArray, ranking: Ranking, seed: int, reference_variance: float = 0
) -> float:
    """The chance of such an area skill, if a wheel as uncertain as this one chose the targets.

    Members of a family land together as often as makes their scores as alike as the real ones are. Under
    a single alarm they always do: hits and misses are too coarse to measure that.
    """
    _, member_of, sizes = np.unique(family, return_inverse=True, return_counts=True)
    tied = np.flatnonzero(ranking.at_least - ranking.above > _SMALLEST_TIE)[::-1]
    starts, ends = ranking.above[tied], ranking.at_least[tied]
    random = np.random.default_rng(seed)
    spins = random.random((SIMULATIONS, scores.size))
    if sizes.size < scores.size:
        chance_variance = (1 - ((ends - starts) ** 3).sum()) / 12
        correlation = correlation_within(scores, family, chance_variance) if ranking.values.size > 2 else 1
        together = random.random(spins.shape) < np.sqrt(correlation)
        spins = np.where(together, random.random((SIMULATIONS, sizes.size))[:, member_of], spins)
    if tied.size:
        spins = np.ascontiguousarray(spins)
        _centre_in_ties(spins.ravel(), starts, ends)
    tilts = random.normal(0, np.sqrt(reference_variance), SIMULATIONS)
    return simulated_p(float(scores.mean()), 1 - spins.mean(axis=1) + tilts)


@kernel
def _centre_in_ties(spins: FloatArray, starts: FloatArray, ends: FloatArray) -> None:
    """Moves each spin that falls within a tie to its middle. The ties ascend, and none is very narrow."""
    parts = int(1 / _SMALLEST_TIE)
    first_unended, tie = np.empty(parts + 1, np.int64), 0
    for part in range(parts + 1):
        while tie < ends.size - 1 and ends[tie] < (part - 1) / parts:
            tie += 1
        first_unended[part] = tie
    for k in range(spins.size):
        tie = first_unended[int(spins[k] * parts)]
        while tie < ends.size - 1 and ends[tie] <= spins[k]:
            tie += 1
        if starts[tie] <= spins[k] < ends[tie]:
            spins[k] = (starts[tie] + ends[tie]) / 2


def independent_targets(family: IntArray, mu: float, mu_variance: float) -> float:
    """How many independent targets would test an alarm as well as these do, given the doubt in its μ."""
    doubt = mu_variance / (mu * (1 - mu)) if 0 < mu < 1 else 0
    return 1 / (1 / effective_count(family, 1) + doubt)


def binomial_p(caught: float, targets: float, mu: float) -> float:
    """1 − B(n − 1; N, μ) for a share n/N caught. Neither need be whole."""
    return float(scipy.special.betainc(caught * targets, (1 - caught) * targets + 1, mu)) if caught else 1.0


def caught_interval(caught: float, targets: float) -> tuple[float, float]:
    """Clopper and Pearson's 95% interval, for an effective number of targets (Korn and Graubard 1998)."""
    hits, misses = caught * targets, (1 - caught) * targets
    low = scipy.special.betaincinv(hits, misses + 1, 0.025) if hits else 0.0
    return float(low), float(scipy.special.betaincinv(hits + 1, misses, 0.975) if misses else 1.0)
