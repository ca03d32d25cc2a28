"""Finds hits in a signal that comes a block at a time."""

import math

import numpy as np
from numpy.typing import NDArray

from analytics.core import FloatArray

# `first` and `last` count samples; `squares` is the sum of squares from the one to the other.
HIT = np.dtype([("first", "i8"), ("last", "i8"), ("amplitude", "f8"), ("squares", "f8")])
Hits = NDArray[np.void]

_NOISE_SAMPLES = 256
NOISE_FACTOR = 8


class Detector:
    """A hit starts where |x| reaches the threshold, and ends once |x| has stayed under it for the dead time.

    The hits do not depend on how the signal is cut into blocks.
    """

    def __init__(self, threshold: float, dead_samples: int) -> None:
        self.threshold = threshold
        self.dead_samples = max(1, dead_samples)
        self.samples = 0
        self.count = 0
        self._found: list[Hits] = []
        self._squares_since_hit = 0.0

    def feed(self, block: FloatArray) -> None:
        size = np.abs(block)
        above = np.flatnonzero(size >= self.threshold)
        if above.size:
            hits = self._hits_in(size, above)
            if self._found and hits["first"][0] - self._found[-1]["last"][-1] <= self.dead_samples:
                self._prolong_last(hits[0], _sum_of_squares(size[: above[0]]))
                hits = hits[1:]
            if hits.size:
                self._found.append(hits)
                self.count += hits.size
            self._squares_since_hit = _sum_of_squares(size[above[-1] + 1 :])
        else:
            self._squares_since_hit += _sum_of_squares(size)
        self.samples += block.size

    def hits(self) -> Hits:
        return np.concatenate([np.empty(0, HIT), *self._found])

    def _hits_in(self, size: FloatArray, above: NDArray[np.intp]) -> Hits:
        starts = np.flatnonzero(np.append(True, np.diff(above) > self.dead_samples))
        first, last = above[starts], above[np.append(starts[1:], above.size) - 1]
        hits = np.empty(starts.size, HIT)
        hits["first"], hits["last"] = first + self.samples, last + self.samples
        hits["amplitude"] = np.maximum.reduceat(size[above], starts)
        # Sums from each edge to the next: every second one lies between two hits.
        edges = np.column_stack((first, last + 1)).ravel()[:-1]
        hits["squares"] = np.add.reduceat(size[: last[-1] + 1] ** 2, edges)[::2]
        return hits

    def _prolong_last(self, sequel: np.void, squares_before: float) -> None:
        hit = self._found[-1][-1]
        hit["last"] = sequel["last"]
        hit["amplitude"] = max(hit["amplitude"], sequel["amplitude"])
        hit["squares"] += self._squares_since_hit + squares_before + sequel["squares"]


def _sum_of_squares(values: FloatArray) -> float:
    return float(np.einsum("i,i", values, values))


def suggested_threshold(signal: FloatArray) -> float:
    """Eight times the RMS of the quietest stretch, since a triggered record is nearly all hit."""
    length = min(_NOISE_SAMPLES, signal.size)
    stretches = signal[: signal.size - signal.size % length].reshape(-1, length)
    rms = np.sqrt(np.mean(stretches**2, axis=1))
    peak = np.abs(signal).max()
    level = NOISE_FACTOR * rms[rms > 0].min() if np.median(rms) > 0 else 0.0
    # A computed signal has no noise to go by.
    level = level if level > peak * 1e-7 else peak / 100
    return float(f"{level:.2g}") if math.isfinite(level) else 0.0
