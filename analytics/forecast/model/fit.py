"""Fits the model by maximum likelihood, as it will be used: each day from the days before it.

The intensity per step and km² is  share × rate × [(1 − floor) × smoothed + floor/area] + triggering,
and ln L = Σ ln(intensity at the events) − ∫ intensity.
"""

from dataclasses import dataclass
from functools import cache
from itertools import count

import numpy as np

from analytics.core import BoolArray, FloatArray, report_progress
from analytics.forecast.model.laws import AGES, PHASES, Parameters, offspring_between, share_within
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
        self._by_trigger = pairs.triggers.T

    def loss(self, point: FloatArray) -> tuple[float, FloatArray]:
        """−ln L and its gradient."""
        pairs = self.pairs
        nudges = _NUDGE * np.eye(point.size)
        points = point + np.vstack([np.zeros(point.size), nudges, -nudges])
        smoothed, floor, in_space, in_time, expected = self._terms(points)
        triggering = in_space[0, :, :, None] * in_time[0, :, None, :]
        intensity = pairs.long_term @ smoothed[0] + floor[0] + pairs.triggers @ triggering.ravel()
        inverse = 1 / intensity
        by_bin = (self._by_trigger @ inverse).reshape(triggering.shape)
        # This has the loss's gradient at the point, and needs no pass over the pairs.
        linearised = (
            expected
            - smoothed @ (inverse @ pairs.long_term)
            - floor * inverse.sum()
            - ((in_space[:, :, None, :] @ by_bin)[:, :, 0] * in_time).sum(axis=(1, 2))
        )
        ahead, behind = linearised[1:].reshape(2, -1)
        return expected[0] - np.log(intensity).sum(), (ahead - behind) / (2 * _NUDGE)

    def _terms(self, points: FloatArray) -> tuple[FloatArray, ...]:
        """For each point: the intensity from each ring and from the floor, a trigger's factors for its
        magnitude and ring and for its magnitude and age, and the integral of the intensity."""
        pairs = self.pairs
        model = Parameters(*np.where(_IS_LOGARITHMIC, np.exp(points), points).T[:, :, None])
        background = np.asarray(model.background_share * pairs.later_events / pairs.later_steps)
        smoothed = background * (1 - model.floor) * self._density(np.asarray(model.smoothing_km))[:, 0]
        exponents, which = np.unique(np.ravel(model.omori_p), return_inverse=True)
        in_time = model.offspring(pairs.excess)[:, :, None] * _binned_profiles(exponents)[which, None]
        in_space = self._density(model.trigger_scale_km(pairs.excess))
        expected = background[:, 0] * pairs.later_steps + (pairs.exposure * in_time).sum(axis=(1, 2))
        floor = (background * model.floor)[:, 0] / self.area_km2
        return smoothed, floor, in_space, in_time, expected * self.scored / pairs.later_events

    def _density(self, scales_km: FloatArray) -> FloatArray:
        """For each scale, the kernel's mean over each ring, per km²."""
        edges = self.pairs.ring_edges_km
        within = share_within(edges, scales_km[..., None])
        return np.diff(within) / within[..., -1:] / (np.pi * np.diff(edges**2))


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


def _binned_profiles(exponents: FloatArray) -> FloatArray:
    """For each exponent, the mean of `omori_profile` in each bin of age."""
    starts, ends, in_bin = _age_runs()
    sums = offspring_between(starts, ends, exponents[:, None]) @ in_bin
    return PHASES * sums / sums.sum(axis=1, keepdims=True) / ((ends - starts) @ in_bin)


@cache
def _age_runs() -> tuple[FloatArray, FloatArray, FloatArray]:
    """The steps of one phase and one bin follow each other, so one integral serves them all."""
    firsts = np.flatnonzero(np.diff(AGE_BIN, prepend=-1))
    starts, steps = AGES.ravel()[firsts], np.diff(firsts, append=AGES.size).astype(float)
    return starts, starts + steps, np.eye(AGE_BIN.max() + 1)[AGE_BIN.ravel()[firsts]]


def _point(parameters: Parameters) -> FloatArray:
    return np.log(parameters, out=np.array(parameters), where=_IS_LOGARITHMIC)


def _parameters(point: FloatArray) -> Parameters:
    return Parameters(*np.where(_IS_LOGARITHMIC, np.exp(point), point).tolist())
