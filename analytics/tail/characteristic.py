"""Characteristic events: more of the strongest than the Gutenberg–Richter law below them would give.

Magnitudes are counted in cells of 0.1, in which that law is geometric: each cell holds a fixed share of
the one before. The law is followed only as far as the largest event's cell, since a bump is usually where
the graph ends.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analytics.core import FloatArray, IntArray, parallel_map
from analytics.stats.significance import simulated_p
from analytics.tail.exceedances import Exceedances
from analytics.tail.threshold import threshold_spacing

_CELLS = 64
_FEWEST_CELLS_BELOW = 3
_FEWEST_ABOVE = 2
_SAMPLES_AT_ONCE = 250


@dataclass(frozen=True)
class CharacteristicTest:
    magnitude: float
    """The split at which the excess is most marked: the lower edge of the events counted."""
    observed: int
    expected: float
    """By the law fitted between the threshold and the split, with slope `b`."""
    excess: float
    b: float
    p: float
    """The chance of so marked an excess at any split, under the plain law. NaN without resamples."""


def characteristic_test(sample: Exceedances, resamples: int, seed: int) -> CharacteristicTest | None:
    """None unless some split has three cells and half the events below it, and two events above."""
    sample, width = sample.in_best_periods(), threshold_spacing(sample.step)
    if not sample.n:
        return None
    cells = np.minimum(sample.excess / width + 1e-6, _CELLS - 1).astype(np.int64)
    counts = np.bincount(cells, minlength=_CELLS)
    strengths, falls = (values[0] for values in _excess_at_splits(counts[np.newaxis]))
    split = int(strengths.argmax())
    if np.isinf(strengths[split]):
        return None
    observed, fall = int(counts[split:].sum()), float(falls[split])
    law = np.exp(-fall * np.arange(cells[-1] + 1))
    expected = float((sample.n - observed) * law[split:].sum() / law[:split].sum())
    p = math.nan
    if resamples:
        reaching = (cells.mean() / (1 + cells.mean())) ** np.arange(_CELLS)
        drawn = np.random.default_rng(seed).multinomial(sample.n, -np.diff(reaching, append=0), resamples)
        parts = np.array_split(drawn, math.ceil(resamples / _SAMPLES_AT_ONCE))
        strongest = np.concatenate(parallel_map(lambda part: _excess_at_splits(part)[0].max(axis=1), parts))
        p = simulated_p(strengths[split], strongest)
    magnitude = round(sample.edge + split * width, 10)
    return CharacteristicTest(
        magnitude, observed, expected, observed - expected, fall / width / math.log(10), p
    )


def _excess_at_splits(counts: IntArray) -> tuple[FloatArray, FloatArray]:
    """For each row of counts and each split: the excess's strength, and the fall of ln(count) a cell below.

    The strength is the signed root of the likelihood ratio between a free share of events above the
    split, and the share that one slope implies. It is −∞ where the split is not allowed.
    """
    n, cell = int(counts[0].sum()), np.arange(_CELLS)
    all_below = np.cumsum(counts, axis=1) - counts
    allowed = (cell >= _FEWEST_CELLS_BELOW) & (2 * all_below >= n) & (n - all_below >= _FEWEST_ABOVE)
    row, split = np.nonzero(allowed)
    end = (_CELLS - np.argmax(counts[:, ::-1] > 0, axis=1))[row]
    below, way = all_below[allowed], (np.cumsum(counts * cell, axis=1) - counts * cell)[allowed]
    above = n - below

    def mean_cell(fall: FloatArray, cells: IntArray) -> FloatArray:
        return 1 / np.expm1(fall) - cells / np.expm1(fall * cells)

    def height(fall: FloatArray, share_above: FloatArray) -> FloatArray:
        within = below * np.log(np.expm1(-fall) / np.expm1(-fall * split)) - way * fall
        return within + below * np.log1p(-share_above) + above * np.log(share_above)

    free = _likeliest_fall(lambda fall: below * mean_cell(fall, split) - way, split.size)
    tied = _likeliest_fall(
        lambda fall: n * mean_cell(fall, end) - way - above * (split + mean_cell(fall, end - split)),
        split.size,
    )
    implied = np.exp(-tied * split) * np.expm1(-tied * (end - split)) / np.expm1(-tied * end)
    gain = np.maximum(height(free, above / n) - height(tied, implied), 0)
    strengths, falls = np.full(counts.shape, -np.inf), np.full(counts.shape, np.nan)
    strengths[allowed], falls[allowed] = np.sign(above / n - implied) * np.sqrt(2 * gain), free
    return strengths, falls


def _likeliest_fall(slope: Callable[[FloatArray], FloatArray], size: int) -> FloatArray:
    """Bisects between 0 and 4 for where the likelihood's slope is zero."""
    fall = np.full(size, 2.0)
    for halving in range(18):
        fall += np.copysign(0.5**halving, slope(fall))
    return fall
