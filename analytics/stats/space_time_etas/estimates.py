"""A fit's parameters, with their standard errors and 95% confidence intervals."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from analytics.stats.etas.estimates import UNKNOWN, EstimatesInTime
from analytics.stats.etas.model import MagnitudeLaw
from analytics.stats.significance import Z_95, Range
from analytics.stats.space_time_etas.fit import SpaceTimeFit
from analytics.stats.space_time_etas.model import SpaceTimeModel

_NUDGE = 1e-6
# Each key's name in the model, and the floor above which its logarithm is normal; None if it is so itself.
_PARAMETERS = {
    "mu_per_day": ("mu", 0),
    "a": ("a", 0),
    "k": ("k", 0),
    "c_days": ("c", 0),
    "alpha": ("alpha", None),
    "p": ("p", None),
    "d_km2": ("d", 0),
    "q": ("q", 1),
    "gamma": ("gamma", None),
}


@dataclass(frozen=True, kw_only=True)
class SpaceTimeEstimates(EstimatesInTime):
    """Without aftershocks, A and K are 0, and the other parameters of triggering are NaN."""

    a: float = 0.0
    """Infinite unless p > 1."""
    a_interval: Range = UNKNOWN
    d_km2: float = math.nan
    d_km2_interval: Range = UNKNOWN
    q: float = math.nan
    q_interval: Range = UNKNOWN
    gamma: float = math.nan
    gamma_interval: Range = UNKNOWN
    standard_errors: dict[str, float] = field(default_factory=dict)
    """From the Hessian, with the background's shape held fixed."""
    cross_validated: dict[str, float] = field(default_factory=dict)


class _Estimate(NamedTuple):
    value: float
    error: float
    low: float
    high: float


def estimates_of(fit: SpaceTimeFit, refit: SpaceTimeFit, magnitudes: MagnitudeLaw) -> SpaceTimeEstimates:
    """Each interval spans those of the fit and of its cross-validated `refit`."""
    if not fit.has_aftershocks:
        mu, factor = fit.model.mu, math.exp(Z_95 / math.sqrt(fit.events.is_scored.sum()))
        return SpaceTimeEstimates(mu_per_day=mu, mu_per_day_interval=(mu / factor, mu * factor))
    own, other = (
        _estimates(fit, magnitudes),
        _estimates(refit, magnitudes),
    )
    found: dict[str, Any] = {}
    for name, one in own.items():
        ends = (one.low, one.high, other[name].value, other[name].low, other[name].high)
        found[name] = one.value
        found[f"{name}_interval"] = (
            (float(np.nanmin(ends)), float(np.nanmax(ends))) if one.error > 0 else UNKNOWN
        )
    if found["p_interval"][0] <= 1:
        found["a_interval"] = (found["a_interval"][0], math.inf)
    return SpaceTimeEstimates(
        **found,
        standard_errors={name: one.error for name, one in own.items()},
        cross_validated={name: one.value for name, one in other.items()},
    )


def _estimates(fit: SpaceTimeFit, magnitudes: MagnitudeLaw) -> dict[str, _Estimate]:
    def ratio(model: SpaceTimeModel, law: MagnitudeLaw = magnitudes) -> float:
        return model.in_time.branching_ratio(law, fit.events.history.reach_days)

    steeper = replace(magnitudes, beta=magnitudes.beta * (1 + _NUDGE))
    by_b = (ratio(fit.model, steeper) - ratio(fit.model)) / _NUDGE / math.sqrt(fit.events.is_scored.sum())
    found = {key: _estimate(fit, attrgetter(name), floor) for key, (name, floor) in _PARAMETERS.items()}
    return {**found, "branching_ratio": _estimate(fit, ratio, 0, by_b)}


def _estimate(
    fit: SpaceTimeFit,
    function: Callable[[SpaceTimeModel], float],
    floor: float | None,
    other_error: float = 0,
) -> _Estimate:
    """By the delta method. Parameters at a limit count as fixed."""
    point, is_free = fit.model.point, ~fit.is_at_limit
    value = function(SpaceTimeModel.at(point))
    slopes = np.array(
        [function(SpaceTimeModel.at(point + step)) - value for step in _NUDGE * np.eye(8)[is_free]]
    )
    if not (np.isfinite(slopes).all() and slopes.any()):
        return _Estimate(value, math.nan, *UNKNOWN)
    error = math.hypot(
        math.sqrt(slopes @ fit.covariance[np.ix_(is_free, is_free)] @ slopes) / _NUDGE, other_error
    )
    if floor is None:
        return _Estimate(value, error, float(np.maximum(0, value - Z_95 * error)), value + Z_95 * error)
    factor = math.exp(np.minimum(Z_95 * error / (value - floor), 50))
    return _Estimate(value, error, floor + (value - floor) / factor, floor + (value - floor) * factor)
