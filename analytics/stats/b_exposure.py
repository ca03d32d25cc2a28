"""For how long each magnitude could be seen, and what needs that: the rate, and Weichert's b."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from analytics.catalog.magnitudes import BOUND_SLACK
from analytics.core import FloatArray
from analytics.stats.b_sample import CompleteSample
from analytics.stats.b_value import LN10, BValue, b_from_mean

# One event of a blind time stands for at most so many, or for this share of its period's events.
_MOST_STOOD_FOR, _MOST_SHARE = 10, 0.02
_NEWTON_STEPS = 60
_DEGREE, _NARROW = 32, 1.3


@dataclass(frozen=True)
class Exposure:
    """The share of the record during which Mc stood at each level."""

    levels: FloatArray
    """Ascending."""
    shares: FloatArray
    step: float

    @classmethod
    def of(cls, sample: CompleteSample, b: float) -> Self:
        """A period counts by its length. A blind time is short but busy, so it counts by its events."""
        model = sample.model
        lengths = np.diff(model.edges_us).clip(1)
        period = np.searchsorted(model.edges_us[:-1], sample.events.time_us, "right") - 1
        counts = np.bincount(period, minlength=lengths.size)
        raised = sample.mc - model.mcs[period]
        is_blind = raised > BOUND_SLACK
        period, most = period[is_blind], np.maximum(_MOST_STOOD_FOR, _MOST_SHARE * counts)
        stands_for = 10 ** np.minimum(b * raised[is_blind], np.log10(most[period]))
        ordinary = (counts - np.bincount(period, minlength=lengths.size)).clip(1)
        each = lengths / lengths.sum() / (ordinary + np.bincount(period, stands_for, lengths.size))
        levels, which = np.unique(np.append(model.mcs, sample.mc[is_blind]).round(7), return_inverse=True)
        shares = np.bincount(which, np.append(ordinary * each, stands_for * each[period]))
        return cls(levels, shares.astype(np.float64), model.step)

    def seen(self, magnitudes: FloatArray) -> FloatArray:
        """The share of the record in which each of these could be seen."""
        below = np.searchsorted(self.levels, magnitudes + BOUND_SLACK, "right")
        return np.append(0, self.shares.cumsum())[below]

    def complete_shares(self, b: float) -> FloatArray:
        """Of all events at or above the lowest level, the share that is complete at each level."""
        return self.shares * 10 ** (-b * (self.levels - self.levels[0]))

    def total(self, n: int, b: float) -> float:
        """How many events at or above the lowest level `n` complete ones imply (Kijko and Smit 2012)."""
        return n / float(self.complete_shares(b).sum())

    def mean_level(self, b: float) -> float:
        """The magnitude at which the count is best known: a change of b turns the line about it."""
        return float(np.average(self.levels, weights=self.complete_shares(b)))

    def weichert(self, magnitudes: FloatArray) -> BValue:
        """The b at which a steady rate gives the complete events' mean magnitude (Weichert 1980)."""
        b = self.weichert_b(magnitudes.mean(keepdims=True))
        variance = self._moments(b * LN10)[1]
        return BValue(float(b[0]), float((magnitudes.size * variance[0]) ** -0.5 / LN10), magnitudes.size)

    def weichert_b(self, mean_magnitude: FloatArray) -> FloatArray:
        wanted = mean_magnitude - self.levels[0]
        # Blind times make thousands of levels. Over a narrow range a polynomial is as exact as solving.
        if wanted.size > _DEGREE and (least := wanted.min()) < (most := wanted.max()) < _NARROW * least:
            return np.polynomial.Chebyshev.interpolate(self._solved_b, _DEGREE, [least, most])(wanted)
        return self._solved_b(wanted)

    def _solved_b(self, wanted: FloatArray) -> FloatArray:
        # The mean falls as β grows, and this β is too low: the levels only add to the mean.
        beta = LN10 * b_from_mean(wanted, self.step)
        low, high = beta, np.full(beta.shape, np.inf)
        for _ in range(_NEWTON_STEPS):
            mean, variance = self._moments(beta)
            move = (mean - wanted) / variance
            if not np.any(np.abs(move) > 1e-12 * beta):
                break
            low, high = np.where(move > 0, beta, low), np.where(move < 0, beta, high)
            beta = np.where((low <= beta + move) & (beta + move <= high), beta + move, (low + high) / 2)
        return beta / LN10

    def _moments(self, beta: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Of a complete event's magnitude above the lowest level. Empty bins count, without an upper end."""
        above = self.levels - self.levels[0]
        sums = np.exp(np.outer(-beta, above)) @ (self.shares[:, None] * np.vander(above, 3, increasing=True))
        level, square = sums[:, 1] / sums[:, 0], sums[:, 2] / sums[:, 0]
        excess = self.step / np.expm1(beta * self.step) if self.step else 1 / beta
        return level + excess, square - level**2 + excess * (excess + self.step)
