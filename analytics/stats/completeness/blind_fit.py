"""Fits the blind time's constants, which differ between networks, to the sizes seen after large events."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import scipy

from analytics.catalog import Catalog
from analytics.catalog.blind_time import BlindLaw, BlindTimes, Shocks
from analytics.catalog.geometry import unit_vectors
from analytics.core import DAY_US, FloatArray, IntArray
from analytics.stats.completeness.magnitude_bins import MagnitudeBins

# Gain, decay, and the least offset that is tried, for magnitudes counted from the fullest bin. The first is
# Helmstetter, Kagan and Jackson's (2006) for California, and the last that of worldwide networks.
_SHAPES = ((1.0, 0.75, 2.8), (1.0, 1.0, 2.8), (0.5, 1.0, 1.5))
_USUAL_OFFSET = 4.3
_SHOCK_ABOVE_FULLEST = 1.3
_LEVEL_STEP = 0.1
_LOWEST_LEVEL = -1.0
_LEVELS = 130
_OFFSETS = 40
_WIDTHS = (0.08, 0.16, 0.25, 0.35)
_STRAY_SHARE = 0.003
_MARGIN_WIDTHS = 2.0
# Gains in log-likelihood.
_EVIDENCE = 7.0
_DOUBT = 1.0


@dataclass(frozen=True, eq=False)
class BlindFit:
    """For each shape of the law, its level at every event with the least offset."""

    sizes: MagnitudeBins
    shocks: Shocks
    laws: tuple[BlindLaw, ...]
    levels: tuple[FloatArray, ...]

    @classmethod
    def prepare(cls, catalog: Catalog, sizes: MagnitudeBins) -> Self:
        fullest, unit = sizes.fullest, sizes.unit
        large = catalog.take(catalog.magnitude >= fullest + _SHOCK_ABOVE_FULLEST * unit)
        shocks = Shocks.at(
            large.time_us, large.magnitude, large.true_magnitude(), large.longitude, large.latitude
        )
        span_us = max(1, int(catalog.time_us[-1] - catalog.time_us[0]))
        # A laboratory test is treated as a year of a network's record.
        day_us = DAY_US if span_us > DAY_US else span_us / 365
        laws = tuple(
            BlindLaw(gain, offset * unit - (1 - gain) * fullest, decay * unit, day_us)
            for gain, decay, offset in _SHAPES
        )
        places, floor = unit_vectors(catalog.longitude, catalog.latitude), fullest + _LOWEST_LEVEL * unit
        levels = (BlindTimes(law, shocks, floor).level(catalog.time_us, places, capped=False) for law in laws)
        return cls(sizes, shocks, laws, tuple(levels))

    def usual_level(self) -> FloatArray:
        """What is typical of regional networks, to begin with."""
        return self.levels[0] - (_USUAL_OFFSET - _SHAPES[0][2]) * self.sizes.unit

    def fit(self, period: IntArray, shares: FloatArray) -> tuple[BlindLaw, FloatArray] | None:
        """The law of Mc and its level at every event, or None if no events are missed.

        `shares` has a row for each period: the distribution over the bins at ordinary times.
        """
        sizes, spacing = self.sizes, _LEVEL_STEP * self.sizes.unit
        lowest = sizes.fullest + _LOWEST_LEVEL * sizes.unit
        grid = lowest + np.arange(-_OFFSETS, _LEVELS) * spacing
        above = (sizes.centres - grid[:, None]) / sizes.unit
        detected = np.maximum(scipy.special.ndtr(above / np.array(_WIDTHS)[:, None, None]), _STRAY_SHARE)
        log_detected, log_totals = np.log(detected), np.log(detected @ shares.T)
        gains = np.empty((len(self.laws), len(_WIDTHS), _OFFSETS))
        for shape, level in enumerate(self.levels):
            near = np.flatnonzero(level > lowest)
            row = np.minimum(np.rint((level[near] - lowest) / spacing).astype(np.int64), _LEVELS - 1)
            by_bin, by_period = (
                _table(row, sizes.bins[near], sizes.count),
                _table(row, period[near], len(shares)),
            )
            rows = np.flatnonzero(by_bin.any(axis=1))
            scores = log_detected @ by_bin[rows].T - log_totals @ by_period[rows].T
            lowered_rows = rows + _OFFSETS - np.arange(_OFFSETS)[:, None]
            gains[shape] = scores[:, lowered_rows, np.arange(rows.size)].sum(axis=-1)
        if gains.max() < _EVIDENCE:
            return None
        best, width, _ = (int(at) for at in np.unravel_index(gains.argmax(), gains.shape))
        # Of the offsets that fit nearly as well, the one that hides most.
        offset = int(np.argmax(gains[best, width] >= gains.max() - _DOUBT))
        lowered = offset * spacing - _MARGIN_WIDTHS * _WIDTHS[width] * sizes.unit
        law = self.laws[best]
        return replace(law, offset=law.offset + lowered), self.levels[best] - lowered


def _table(row: IntArray, column: IntArray, columns: int) -> FloatArray:
    counts = np.bincount(row * columns + column, minlength=_LEVELS * columns)
    return counts.reshape(_LEVELS, columns).astype(np.float64)
