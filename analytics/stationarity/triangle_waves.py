"""Least squares for a constant plus a long and a short triangle wave, on many series at once.

A wave is an amplitude, a frequency in cycles a step, and a phase in cycles. The periodogram finds each wave's
neighbourhood, since a triangle has 99% of its power in one sinusoid; Levenberg–Marquardt steps do the rest.
"""

from dataclasses import dataclass

import numpy as np

from analytics.core import BoolArray, FloatArray

_SHORTEST_PERIOD = 4
# A period of twice the series is a straight trend, and no longer one can be told from it.
_LONGEST_IN_SERIES = 2
# Waves of nearly one period would beat against each other with any amplitude.
_LEAST_RATIO = 2
_OVERSAMPLING = 8
_ITERATIONS = 8


@dataclass(frozen=True)
class WaveFits:
    """A row for each series, and in it the long wave, then the short."""

    mean: FloatArray
    amplitude: FloatArray
    period: FloatArray
    first_peak: FloatArray
    """Steps from the first window to the wave's first crest."""
    curves: FloatArray

    @property
    def model(self) -> FloatArray:
        return self.mean[:, None] + self.curves.sum(axis=1)


@dataclass(frozen=True)
class _Trial:
    offset: FloatArray
    waves: FloatArray
    residual: FloatArray

    def improve(self, other: "_Trial") -> BoolArray:
        """Takes over, in place, the rows that the other fits better, and says which they are."""
        better = (other.residual**2).sum(axis=1) < (self.residual**2).sum(axis=1)
        frequencies = np.sort(other.waves[:, :, 1])
        better &= (frequencies[:, 1:] >= _LEAST_RATIO * frequencies[:, :-1]).all(axis=1)
        for ours, theirs in zip(vars(self).values(), vars(other).values(), strict=True):
            ours[better] = theirs[better]
        return better


def triangle(cycles: FloatArray) -> FloatArray:
    """1 at whole cycles, −1 halfway between."""
    return 1 - 4 * np.abs(cycles - np.rint(cycles))


def fit_two_waves(rows: FloatArray) -> WaveFits:
    size = rows.shape[1]
    # Phases are counted from the middle, where they are nearly independent of the frequencies.
    steps = np.arange(size) - (size - 1) / 2
    means = rows.mean(axis=1)
    centred = rows - means[:, None]
    best, runner_up = (
        _refine(centred, steps, _candidate(centred, steps, rank)[:, None]).waves[:, 0] for rank in (0, 1)
    )
    fit = _add_wave(centred, steps, best, 0)
    fit.improve(_add_wave(centred, steps, best, 1))
    fit.improve(_add_wave(centred, steps, runner_up, 0))
    # The first wave may have been misplaced by the second: look for it again, given the other.
    fit.improve(_add_wave(centred, steps, fit.waves[:, 1], 0))

    waves = np.take_along_axis(fit.waves, fit.waves[:, :, 1].argsort(axis=1)[:, :, None], axis=1)
    amplitude, frequency, phase = np.moveaxis(waves, 2, 0)
    first_peak = (-frequency * steps[0] - phase + 0.5 * (amplitude < 0)) % 1 / frequency
    return WaveFits(means + fit.offset, np.abs(amplitude), 1 / frequency, first_peak, _curves(waves, steps))


def _add_wave(rows: FloatArray, steps: FloatArray, wave: FloatArray, rank: int) -> _Trial:
    rest = rows - _curves(wave[:, None], steps)[:, 0]
    return _refine(rows, steps, np.stack([wave, _candidate(rest, steps, rank, wave[:, 1])], axis=1))


def _curves(waves: FloatArray, steps: FloatArray) -> FloatArray:
    return waves[:, :, :1] * triangle(waves[:, :, 1:2] * steps + waves[:, :, 2:])


def _candidate(
    rows: FloatArray, steps: FloatArray, rank: int, apart_from: FloatArray | None = None
) -> FloatArray:
    """The wave at the highest peak of each row's periodogram, or with `rank` 1 at the next."""
    padded = _OVERSAMPLING * steps.size
    allowed = slice(_OVERSAMPLING // _LONGEST_IN_SERIES, padded // _SHORTEST_PERIOD + 1)
    spectrum = np.fft.rfft(rows - rows.mean(axis=1, keepdims=True), padded)[:, allowed]
    frequencies = np.fft.rfftfreq(padded)[allowed]
    power = np.abs(spectrum)
    if apart_from is not None:
        power[np.abs(np.log(frequencies / apart_from[:, None])) < np.log(_LEAST_RATIO)] = -1
    around = np.pad(power, ((0, 0), (1, 1)), constant_values=-1)
    power[(power < around[:, :-2]) | (power < around[:, 2:])] /= 1e6
    best = np.argpartition(-power, rank, axis=1)[:, rank]
    frequency, component = frequencies[best], spectrum[np.arange(len(rows)), best]
    amplitude = np.pi**2 / 4 * np.abs(component) / steps.size
    return np.column_stack([amplitude, frequency, np.angle(component) / (2 * np.pi) - frequency * steps[0]])


def _refine(rows: FloatArray, steps: FloatArray, waves: FloatArray) -> _Trial:
    def trial(waves: FloatArray) -> _Trial:
        rest = rows - _curves(waves, steps).sum(axis=1)
        offset = rest.mean(axis=1)
        return _Trial(offset, waves, rest - offset[:, None])

    fit, damping = trial(waves), np.full(len(rows), 1e-3)
    for _ in range(_ITERATIONS):
        moved = fit.waves + _damped_move(fit.residual, steps, fit.waves, damping).reshape(waves.shape)
        moved[:, :, 1] = moved[:, :, 1].clip(1 / (_LONGEST_IN_SERIES * steps.size), 1 / _SHORTEST_PERIOD)
        damping *= np.where(fit.improve(trial(moved)), 0.3, 10)
    return fit


def _damped_move(
    residual: FloatArray, steps: FloatArray, waves: FloatArray, damping: FloatArray
) -> FloatArray:
    cycles = waves[:, :, 1:2] * steps + waves[:, :, 2:]
    slope = -4 * waves[:, :, :1] * np.sign(cycles - np.rint(cycles))
    jacobian = np.ones((len(waves), 1 + 3 * waves.shape[1], steps.size))
    jacobian[:, 1::3], jacobian[:, 2::3], jacobian[:, 3::3] = triangle(cycles), slope * steps, slope
    normal = jacobian @ jacobian.transpose(0, 2, 1)
    diagonal = np.arange(normal.shape[1])
    normal[:, diagonal, diagonal] = normal[:, diagonal, diagonal] * (1 + damping[:, None]) + 1e-12
    return np.linalg.solve(normal, jacobian @ residual[:, :, None])[:, 1:, 0]
