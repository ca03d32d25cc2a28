"""The rate 10^(a + b(Mm − M))(t + c)^−p of Reasenberg and Jones (1989), with a distribution over a."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import scipy

from analytics.aftershocks.regimes import Regime
from analytics.core import FloatArray
from analytics.stats.b_value import LN10
from analytics.stats.omori import omori_integral

# The USGS's range. Its step of 0.01 is too coarse for sequences of thousands of events.
A_VALUES = np.linspace(-4.5, -0.5, 4_001)
RANGE_SHARES = (0.025, 0.5, 0.975)
_PRODUCTIVITIES = 10**A_VALUES


@dataclass(frozen=True, eq=False)
class ReasenbergJones:
    regime: Regime
    main_magnitude: float
    weights: FloatArray
    """The probability of each of A_VALUES."""

    @classmethod
    def generic(cls, regime: Regime, main_magnitude: float) -> Self:
        weights = np.exp(-0.5 * ((A_VALUES - regime.a) / regime.a_deviation(main_magnitude)) ** 2)
        return cls(regime, main_magnitude, weights / weights.sum())

    def updated(self, events: int, edges_days: FloatArray, mc: FloatArray) -> Self:
        """By Bayes's rule, given the count of events above an Mc that changes in steps."""
        exposure = self._unit_count(mc, edges_days[:-1], edges_days[1:]).sum()
        return replace(
            self,
            weights=scipy.special.softmax(
                np.log(self.weights) + events * LN10 * A_VALUES - _PRODUCTIVITIES * exposure
            ),
        )

    @property
    def a(self) -> float:
        return float(self.weights @ A_VALUES)

    @property
    def a_deviation(self) -> float:
        return float(np.sqrt(self.weights @ (A_VALUES - self.a) ** 2))

    def probability(self, magnitude: float, start: float, end: float) -> float:
        """Of at least one event at or above this magnitude between two days."""
        return min(
            1.0, float(self.weights @ -np.expm1(-_PRODUCTIVITIES * self._unit_count(magnitude, start, end)))
        )

    def mean_count(self, magnitude: float, start: float, end: float) -> float:
        return float(self.weights @ _PRODUCTIVITIES * self._unit_count(magnitude, start, end))

    def count_range(self, magnitude: float, start: float, end: float) -> tuple[int, int, int]:
        """The 2.5, 50 and 97.5% points of the mixture of Poisson laws."""
        likely = np.flatnonzero(self.weights > 1e-7 * self.weights.max())
        likely = likely[:: 1 + likely.size // 300]
        weights = self.weights[likely] / self.weights[likely].sum()
        means = np.minimum(_PRODUCTIVITIES[likely] * self._unit_count(magnitude, start, end), 1e15)
        # A point of the mixture lies within four deviations of that point of the means.
        least, most = means[weights.cumsum().searchsorted(np.add(RANGE_SHARES, [[-0.001], [0.001]]))]
        below, above = np.floor(least - 4 * np.sqrt(least)).clip(0) - 1, np.ceil(most + 4 * np.sqrt(most) + 4)
        while (above - below > 1).any():
            middle = np.ceil((below + above) / 2)
            is_enough = scipy.special.pdtr(middle[:, None], means) @ weights >= RANGE_SHARES
            below, above = np.where(is_enough, below, middle), np.where(is_enough, middle, above)
        low, median, high = above.astype(np.int64).tolist()
        return low, median, high

    def _unit_count(
        self, magnitude: FloatArray | float, start: FloatArray | float, end: FloatArray | float
    ) -> FloatArray:
        """The expected count if a were 0."""
        decay = omori_integral(start, end, self.regime.c_days, self.regime.p)
        return 10 ** np.minimum(self.regime.b * (self.main_magnitude - magnitude), 30) * decay
