"""The three laws of counts, as the analyses see them."""

from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np

from analytics.core import FloatArray, IntArray, setting
from analytics.distributions.counts import kernels

LawName = Literal["poisson", "polya", "gamma"]
Estimator = Literal["moments", "likelihood"]
LAW_LABELS: dict[str, str] = {"poisson": "Poisson", "polya": "Pólya", "gamma": "Gamma"}
_CODES = {"poisson": kernels.POISSON, "polya": kernels.POLYA, "gamma": kernels.GAMMA}


def estimator_setting() -> Any:
    labels = {"moments": "Moments", "likelihood": "Maximum likelihood"}
    text = "Moments, as in the paper, or maximum likelihood, which one large burst sways less."
    return setting("moments", "Fit by", text, option_labels=labels)


def parameters_of(name: str, mean: Any, variance: Any) -> dict[str, Any]:
    """For one law's moments, or for arrays of them."""
    if name == "gamma":
        return {"shape": mean**2 / variance, "rate": mean / variance}
    if name == "polya":
        return {"mean": mean, "a": (variance / mean - 1) / mean}
    return {"mean": mean}


@dataclass(frozen=True)
class Histogram:
    values: FloatArray
    frequencies: FloatArray

    @classmethod
    def of(cls, counts: IntArray) -> Self:
        frequencies = np.bincount(counts)
        values = np.flatnonzero(frequencies)
        return cls(values.astype(np.float64), frequencies[values].astype(np.float64))


@dataclass(frozen=True)
class CountLaw:
    """For gamma, the moments are those before rounding: a count m has the probability of [m − ½, m + ½)."""

    name: str
    mean: float
    variance: float

    @classmethod
    def fitted(cls, name: str, sample: Histogram, estimator: Estimator = "moments") -> Self:
        _, mean, variance = kernels.fit(
            _CODES[name], estimator == "likelihood", sample.values, sample.frequencies
        )
        return cls(name, mean, variance)

    @property
    def label(self) -> str:
        return LAW_LABELS[self.name]

    @property
    def coded(self) -> kernels.Law:
        return _CODES[self.name], float(self.mean), float(self.variance)

    @property
    def is_poisson(self) -> bool:
        return self.name != "gamma" and self.variance <= self.mean * kernels.OVERDISPERSED

    @property
    def parameters(self) -> dict[str, float]:
        return parameters_of(self.name, self.mean, self.variance)

    def log_likelihood(self, sample: Histogram) -> float:
        return kernels.log_likelihood(self.coded, sample.values, sample.frequencies)

    def log_probability(self, count: int) -> float:
        return kernels.log_probability(self.coded, float(count))

    def probabilities(self, edges: IntArray) -> FloatArray:
        """The probability of each range of counts, from one edge up to, but without, the next."""
        tails = np.exp([kernels.log_tails(self.coded, edge - 1.0) for edge in edges])
        return np.where(edges[1:] <= self.mean, np.diff(tails[:, 0]), -np.diff(tails[:, 1]))

    def log_tail_of_total(self, length: int, total: int, upper: bool) -> float:
        """ln of the chance that `length` intervals hold at least (or at most) `total` events.

        A sum of Poisson or Pólya counts has the same law, with its moments multiplied.
        """
        summed = (_CODES[self.name], length * self.mean, length * self.variance)
        return (
            kernels.log_tails(summed, total - 1.0)[1] if upper else kernels.log_tails(summed, float(total))[0]
        )

    def simulate(self, size: int, random: np.random.Generator) -> IntArray:
        if self.is_poisson:
            return random.poisson(self.mean, size)
        if self.name == "polya":
            ratio = self.mean / self.variance
            return random.negative_binomial(self.mean * ratio / (1 - ratio), ratio, size)
        drawn = random.gamma(self.mean**2 / self.variance, self.variance / self.mean, size)
        return np.floor(drawn + 0.5).astype(np.int64)
