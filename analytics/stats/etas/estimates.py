"""A fit's parameters with their 95% confidence intervals, and its residuals."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import scipy

from analytics.core import FloatArray
from analytics.stats.etas.fit import EtasFit
from analytics.stats.etas.model import EtasModel, MagnitudeLaw
from analytics.stats.etas.triggering import integral_until
from analytics.stats.significance import Z_95, Range

# Independent events gain this much in ln L in fewer than 1% of catalogs.
_LEAST_GAIN = 6.0
UNKNOWN = (math.nan, math.nan)


@dataclass(frozen=True, kw_only=True)
class EstimatesInTime:
    """What ETAS has with or without space. Without aftershocks, K is 0, and c, α and p are NaN."""

    mu_per_day: float
    mu_per_day_interval: Range
    k: float = 0.0
    k_interval: Range = UNKNOWN
    c_days: float = math.nan
    c_days_interval: Range = UNKNOWN
    alpha: float = math.nan
    alpha_interval: Range = UNKNOWN
    p: float = math.nan
    p_interval: Range = UNKNOWN
    branching_ratio: float = 0.0
    """Direct aftershocks of a mean event, within the length of the record and up to its largest magnitude."""
    branching_ratio_interval: Range = UNKNOWN


@dataclass(frozen=True, kw_only=True)
class Estimates(EstimatesInTime):
    background_share: float = 1.0
    log_likelihood: float

    @property
    def model(self) -> EtasModel:
        if not self.k:
            return EtasModel(self.mu_per_day, 0, 1, 0, 1)
        return EtasModel(self.mu_per_day, self.k, self.c_days, self.alpha, self.p)


def estimates_of(fit: EtasFit, magnitudes: MagnitudeLaw) -> Estimates:
    """Intervals are normal, from the Hessian, for μ, ln K, ln c, α, p and ln of the branching ratio."""
    history, model = fit.history, fit.model
    mean_rate = history.n / history.days
    if fit.gain < _LEAST_GAIN:
        low, high = scipy.special.gammaincinv([history.n, history.n + 1], [0.025, 0.975]) / history.days
        poisson = fit.best.value - fit.gain
        return Estimates(mu_per_day=mean_rate, mu_per_day_interval=(low, high), log_likelihood=poisson)
    covariance = fit.covariance()

    def reach(slopes: FloatArray) -> float:
        return Z_95 * math.sqrt(max(0, float(slopes @ covariance @ slopes)))

    def around(value: float, half: float) -> Range:
        return (max(0, value - half), value + half) if half else UNKNOWN

    def by_factor(value: float, ln_half: float) -> Range:
        factor = math.exp(min(ln_half, 50))
        return (value / factor, value * factor) if ln_half else UNKNOWN

    def ln_ratio(law: MagnitudeLaw = magnitudes, **changes: float) -> float:
        return math.log(replace(model, **changes).branching_ratio(law, history.reach_days))

    by_mu, _, by_c, by_alpha, by_p = np.eye(5)
    by_k = np.array([0, 1 / fit.shares[-1], *(-fit.best.integral[1:4] / fit.best.integral[0])])
    tiny, ratio = 1e-6, ln_ratio()
    moved = [ln_ratio(c=model.c * (1 + tiny)), ln_ratio(alpha=model.alpha + tiny), ln_ratio(p=model.p + tiny)]
    by_ratio = by_k + np.append([0, 0], (np.array(moved) - ratio) / tiny)
    by_beta = (ln_ratio(replace(magnitudes, beta=magnitudes.beta * (1 + tiny))) - ratio) / tiny
    return Estimates(
        mu_per_day=model.mu,
        mu_per_day_interval=around(model.mu, mean_rate * reach(by_mu)),
        k=model.k,
        k_interval=by_factor(model.k, reach(by_k)),
        c_days=model.c,
        c_days_interval=by_factor(model.c, reach(by_c)),
        alpha=model.alpha,
        alpha_interval=around(model.alpha, reach(by_alpha)),
        p=model.p,
        p_interval=around(model.p, reach(by_p)),
        branching_ratio=math.exp(ratio),
        branching_ratio_interval=by_factor(
            math.exp(ratio), math.hypot(reach(by_ratio), Z_95 * by_beta / math.sqrt(history.n))
        ),
        background_share=float(fit.shares[0] / fit.shares.sum()),
        log_likelihood=fit.best.value,
    )


@dataclass(frozen=True, eq=False)
class Residuals:
    """Ogata's transformed times ∫λ dt, which are a Poisson process of rate 1 if the model holds."""

    times: FloatArray
    sorted_intervals: FloatArray
    distance: float
    """Kolmogorov's, between the intervals and the exponential distribution."""
    p_value: float

    @classmethod
    def of(cls, fit: EtasFit, model: EtasModel) -> Self:
        history = fit.history
        times = model.mu * history.watched(history.scored_us)
        if model.k:
            times += model.k * integral_until(history, model.c, model.alpha, model.p, history.scored_us)
        intervals = np.sort(np.diff(times).clip(0))
        ahead = np.arange(1, intervals.size + 1) / intervals.size + np.expm1(-intervals)
        distance = float(max(ahead.max(), 1 / intervals.size - ahead.min()))
        return cls(
            times, intervals, distance, float(scipy.special.kolmogorov(distance * math.sqrt(intervals.size)))
        )
