"""Fits the model by maximum likelihood, as it will be used: each day from the days before it.

The intensity per step and km² is  share × rate × [(1 − floor) × smoothed + floor/area] + triggering,
and ln L = Σ ln(intensity at the events) − ∫ intensity.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import count

import numpy as np

from analytics.core import BoolArray, FloatArray, report_progress
from analytics.forecast.model.laws import Parameters, omori_profile, share_within
from analytics.forecast.model.pairs import AGE_BIN, Pairs

_IS_LOGARITHMIC = np.array(Parameters(True, True, True, True, False, False, True, False))
_NUDGE = 1e-5
_MOST_ITERATIONS = 200
_USUAL_ITERATIONS = 40


@dataclass(frozen=True)
class Fit:
    parameters: Parameters
    intervals: tuple[tuple[float, float] | None, ...]
    """95%, from the curvature of the likelihood; none for a parameter at a limit of its range."""
    scored_events: int


class Likelihood:
    def __init__(self, pairs: Pairs, area_km2: float) -> None:
        self.pairs = pairs
        self.area_km2 = area_km2
        self.scored = pairs.long_term.shape[0]

    def loss(self, point: FloatArray) -> tuple[float, FloatArray]:
        """−ln L and its gradient."""
        pairs = self.pairs
        smoothed, floor, triggering, expected = self._terms(point)
        intensity = (pairs.long_term * smoothed).sum(axis=1) + floor + pairs.triggers @ triggering
        inverse = 1 / intensity
        by_ring, by_bin = (pairs.long_term * inverse[:, None]).sum(axis=0), inverse @ pairs.triggers

        def linearised(at: FloatArray) -> float:
            """Has the loss's gradient at this point, and needs no pass over the pairs."""
            smoothed, floor, triggering, expected = self._terms(at)
            return expected - (by_ring * smoothed).sum() - inverse.sum() * floor - (by_bin * triggering).sum()

        nudges = _NUDGE * np.eye(point.size)
        slopes = [(linearised(point + nudge) - linearised(point - nudge)) / (2 * _NUDGE) for nudge in nudges]
        return expected - np.log(intensity).sum(), np.array(slopes)

    def _terms(self, point: FloatArray) -> tuple[FloatArray, float, FloatArray, float]:
        """The intensity from each ring, from the floor and from each trigger's bin, and its integral."""
        pairs, model = self.pairs, _parameters(point)
        background = model.background_share * pairs.later_events / pairs.later_steps
        smoothed = background * (1 - model.floor) * self._density(np.array([model.smoothing_km]))[0]
        in_time = model.offspring(pairs.excess)[:, None] * _binned_profile(model.omori_p)
        in_space = self._density(model.trigger_scale_km(pairs.excess))
        expected = background * pairs.later_steps + (pairs.exposure * in_time).sum()
        return (
            smoothed,
            background * model.floor / self.area_km2,
            (in_space[:, :, None] * in_time[:, None, :]).ravel(),
            expected * self.scored / pairs.later_events,
        )

    def _density(self, scales_km: FloatArray) -> FloatArray:
        """For each scale, the kernel's mean over each ring, per km²."""
        edges = self.pairs.ring_edges_km
        within = share_within(edges, scales_km[:, None])
        return np.diff(within) / within[:, -1:] / (np.pi * np.diff(edges**2))


def fit_model(pairs: Pairs, area_km2: float) -> Fit:
    from scipy.optimize import minimize

    reach = pairs.ring_edges_km[-1]
    lowest = _point(Parameters(0.01, reach / 800, 0.001, 1e-5, 0.0, 0.5, reach / 800, 0.0))
    highest = _point(Parameters(1.0, reach / 2, 0.5, 2.0, 1.5, 2.5, reach / 4, 0.6))
    start = _point(Parameters(0.7, reach / 50, 0.02, 0.05, 0.6, 1.1, reach / 100, 0.2))
    likelihood, iterations = Likelihood(pairs, area_km2), count(1)
    best = minimize(
        likelihood.loss,
        start,
        jac=True,
        method="L-BFGS-B",
        bounds=list(zip(lowest, highest, strict=True)),
        options={"maxiter": _MOST_ITERATIONS, "maxcor": 30},
        callback=lambda _: report_progress(min(next(iterations) / _USUAL_ITERATIONS, 1), "Fitting the model"),
    ).x
    errors = _standard_errors(likelihood, best, (best > lowest + 1e-6) & (best < highest - 1e-6))
    low, high = (_parameters(np.clip(best + z * errors, lowest, highest)) for z in (-1.96, 1.96))
    intervals = tuple((a, b) if error else None for error, a, b in zip(errors, low, high, strict=True))
    return Fit(_parameters(best), intervals, likelihood.scored)


def _standard_errors(likelihood: Likelihood, best: FloatArray, is_free: BoolArray) -> FloatArray:
    """Zero for parameters at a limit, and vast along a direction in which the likelihood is flat."""
    errors, nudge = np.zeros(best.size), 1e-3
    if is_free.any():
        slope = likelihood.loss(best)[1]
        rows = [likelihood.loss(best + step)[1] - slope for step in nudge * np.eye(best.size)[is_free]]
        curvature = np.array(rows)[:, is_free] / nudge
        strengths, directions = np.linalg.eigh((curvature + curvature.T) / 2)
        errors[is_free] = np.sqrt((directions**2 / np.maximum(strengths, 1e-6)).sum(axis=1))
    return errors


@lru_cache(maxsize=4)
def _binned_profile(exponent: float) -> FloatArray:
    return np.bincount(AGE_BIN.ravel(), omori_profile(exponent).ravel()) / np.bincount(AGE_BIN.ravel())


def _point(parameters: Parameters) -> FloatArray:
    return np.log(parameters, out=np.array(parameters), where=_IS_LOGARITHMIC)


def _parameters(point: FloatArray) -> Parameters:
    return Parameters(*np.where(_IS_LOGARITHMIC, np.exp(point), point).tolist())
