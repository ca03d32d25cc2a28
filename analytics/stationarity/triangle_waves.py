"""Least squares for a constant plus a long and a short triangle wave, on many series at once.

A wave is an amplitude, a frequency in cycles a step, and a phase in cycles. The periodogram finds each wave's
neighbourhood, since a triangle has 99% of its power in one sinusoid; Levenberg–Marquardt steps do the rest.
"""

from dataclasses import dataclass

import numpy as np

from analytics.core import FloatArray

SHORTEST_PERIOD = 4
LONGEST_IN_SERIES = 2
"""A period of twice the series is a straight trend, and no longer one can be told from it."""
# Waves of nearly one period would beat against each other with any amplitude.
_LEAST_RATIO = 2
_OVERSAMPLING = 8
_ITERATIONS = 12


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


def triangle(cycles: FloatArray) -> FloatArray:
    """1 at whole cycles, −1 halfway between."""
    return 1 - 4 * np.abs(cycles - np.rint(cycles))


def fit_two_waves(rows: FloatArray) -> WaveFits:
    size = rows.shape[1]
    # Phases are counted from the middle, where they are nearly independent of the frequencies.
    steps = np.arange(size) - (size - 1) / 2
    means = rows.mean(axis=1)
    centred = rows - means[:, None]
    _, one, _ = _refine(centred, steps, _strongest(centred, steps)[:, None])
    offset, waves, squares = _add_wave(centred, steps, one[:, 0])
    # The stronger wave may have been misplaced by the weaker: look for it again, given the other.
    again = _add_wave(centred, steps, waves[:, 1])
    better = again[2] < squares
    offset[better], waves[better] = again[0][better], again[1][better]

    waves = np.take_along_axis(waves, waves[:, :, 1].argsort(axis=1)[:, :, None], axis=1)
    amplitude, frequency, phase = np.moveaxis(waves, 2, 0)
    first_peak = (-frequency * steps[0] - phase + 0.5 * (amplitude < 0)) % 1 / frequency
    return WaveFits(means + offset, np.abs(amplitude), 1 / frequency, first_peak, _curves(waves, steps))


def _add_wave(
    rows: FloatArray, steps: FloatArray, wave: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    rest = rows - _curves(wave[:, None], steps)[:, 0]
    return _refine(rows, steps, np.stack([wave, _strongest(rest, steps, wave[:, 1])], axis=1))


def _curves(waves: FloatArray, steps: FloatArray) -> FloatArray:
    return waves[:, :, :1] * triangle(waves[:, :, 1:2] * steps + waves[:, :, 2:])


def _in_range(frequency: FloatArray, size: int) -> FloatArray:
    return frequency.clip(1 / (LONGEST_IN_SERIES * size), 1 / SHORTEST_PERIOD)


def _strongest(rows: FloatArray, steps: FloatArray, apart_from: FloatArray | None = None) -> FloatArray:
    """The wave at the top of each row's periodogram."""
    padded = _OVERSAMPLING * steps.size
    allowed = slice(_OVERSAMPLING // LONGEST_IN_SERIES, padded // SHORTEST_PERIOD + 1)
    spectrum = np.fft.rfft(rows - rows.mean(axis=1, keepdims=True), padded)[:, allowed]
    frequencies = np.fft.rfftfreq(padded)[allowed]
    power = np.abs(spectrum)
    if apart_from is not None:
        power[np.abs(np.log(frequencies / apart_from[:, None])) < np.log(_LEAST_RATIO)] = -1
    best = power.argmax(axis=1)
    frequency, component = frequencies[best], spectrum[np.arange(len(rows)), best]
    amplitude = np.pi**2 / 4 * np.abs(component) / steps.size
    return np.column_stack([amplitude, frequency, np.angle(component) / (2 * np.pi) - frequency * steps[0]])


def _refine(
    rows: FloatArray, steps: FloatArray, waves: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Each row's constant, its waves, and its sum of squared residuals."""
    waves = waves.copy()
    rest = rows - _curves(waves, steps).sum(axis=1)
    offset = rest.mean(axis=1)
    residual = rest - offset[:, None]
    damping = np.full(len(rows), 1e-3)
    for _ in range(_ITERATIONS):
        move = _damped_move(residual, steps, waves, damping)
        tried_offset, tried = offset + move[:, 0], waves + move[:, 1:].reshape(waves.shape)
        tried[:, :, 1] = _in_range(tried[:, :, 1], steps.size)
        tried_residual = rows - tried_offset[:, None] - _curves(tried, steps).sum(axis=1)
        better = (tried_residual**2).sum(axis=1) < (residual**2).sum(axis=1)
        if waves.shape[1] == 2:
            better &= tried[:, :, 1].max(axis=1) >= _LEAST_RATIO * tried[:, :, 1].min(axis=1)
        offset[better], waves[better], residual[better] = (
            tried_offset[better],
            tried[better],
            tried_residual[better],
        )
        damping *= np.where(better, 0.3, 10)
    return offset, waves, (residual**2).sum(axis=1)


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
    return np.linalg.solve(normal, jacobian @ residual[:, :, None])[:, :, 0]
