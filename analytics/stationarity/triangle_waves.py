"""Least squares for a constant plus a long and a short triangle wave, on many series at once.

A wave is an amplitude, a frequency in cycles a step, and a phase in cycles. The periodogram finds each wave's
neighbourhood, since a triangle has 99% of its power in one sinusoid; Levenberg–Marquardt steps do the rest.
"""

from dataclasses import dataclass

import numpy as np

from analytics.core import FloatArray
from analytics.stationarity.wave_steps import LEAST_RATIO, LONGEST_IN_SERIES, SHORTEST_PERIOD, refine_rows

_OVERSAMPLING = 8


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
    squares: FloatArray

    def improve(self, other: "_Trial") -> None:
        """Takes over, in place, the rows that the other fits better."""
        better = other.squares < self.squares
        frequencies = np.sort(other.waves[:, :, 1])
        better &= (frequencies[:, 1:] >= LEAST_RATIO * frequencies[:, :-1]).all(axis=1)
        for ours, theirs in zip(vars(self).values(), vars(other).values(), strict=True):
            ours[better] = theirs[better]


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
    allowed = slice(_OVERSAMPLING // LONGEST_IN_SERIES, padded // SHORTEST_PERIOD + 1)
    spectrum = np.fft.rfft(rows - rows.mean(axis=1, keepdims=True), padded)[:, allowed]
    frequencies = np.fft.rfftfreq(padded)[allowed]
    power = np.abs(spectrum)
    if apart_from is not None:
        power[np.abs(np.log(frequencies / apart_from[:, None])) < np.log(LEAST_RATIO)] = -1
    around = np.pad(power, ((0, 0), (1, 1)), constant_values=-1)
    power[(power < around[:, :-2]) | (power < around[:, 2:])] /= 1e6
    best = np.argpartition(-power, rank, axis=1)[:, rank]
    frequency, component = frequencies[best], spectrum[np.arange(len(rows)), best]
    amplitude = np.pi**2 / 4 * np.abs(component) / steps.size
    return np.column_stack([amplitude, frequency, np.angle(component) / (2 * np.pi) - frequency * steps[0]])


def _refine(rows: FloatArray, steps: FloatArray, start: FloatArray) -> _Trial:
    waves = start.copy()
    offset, squares = refine_rows(rows, steps, waves)
    return _Trial(offset, waves, squares)
