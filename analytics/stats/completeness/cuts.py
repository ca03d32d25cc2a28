"""Cuts a record where its small events come and go."""

import math

import numpy as np

from analytics.core import IntArray, kernel

_FEWEST_EVENTS = 25
_MOST_PIECES = 20
# A gain in log-likelihood. A needless cut is harmless, since pieces that are alike are joined again.
_EVIDENCE_TO_CUT = 8.0
_MOST_SMALL_SHARE = 0.7
_NEAR_END, _EVEN = np.linspace(0, 1, 16), np.arange(40)


def cuts(bins: IntArray) -> list[int]:
    """Binary segmentation, the clearest cut first. `bins` holds the bins of magnitude, in time order."""
    best = {(0, bins.size): best_cut(bins)}
    while len(best) < _MOST_PIECES:
        (start, stop), (gain, position) = max(best.items(), key=lambda item: item[1])
        if gain < _EVIDENCE_TO_CUT:
            break
        del best[start, stop]
        for ends in ((start, start + position), (start + position, stop)):
            best[ends] = best_cut(bins[ends[0] : ends[1]])
    return [*sorted(start for start, _ in best), bins.size]


def best_cut(bins: IntArray) -> tuple[float, int]:
    """The gain in log-likelihood where the share of events below some low bin changes most, and where."""
    size = bins.size
    if size < 2 * _FEWEST_EVENTS:
        return 0.0, 0
    # Closer together near the ends, where a sparse early period lies.
    near_end = (_FEWEST_EVENTS * (size / 2 / _FEWEST_EVENTS) ** _NEAR_END + 1e-9).astype(np.int64)
    even = _FEWEST_EVENTS + _EVEN * (size - 2 * _FEWEST_EVENTS) // _EVEN[-1]
    tried = sorted({*near_end.tolist(), *(size - near_end).tolist(), *even.tolist(), size})
    return _search(bins, np.array(tried), int(bins.max()) + 1)


@kernel
def _search(bins: IntArray, tried: IntArray, width: int) -> tuple[float, int]:
    """At the tried places, of which the last is the end, and then at every place around the best."""
    size, rows = bins.size, tried.size - 1
    below, counts = np.zeros((tried.size, width), np.int64), np.zeros(width, np.int64)
    for row in range(tried.size):
        for event in range(tried[row - 1] if row else 0, tried[row]):
            counts[np.uint64(bins[event])] += 1
        for low in range(width):
            below[row, low] = counts[low] + (below[row, low - 1] if low else 0)
    most, best_row, best_low, is_first = -np.inf, 0, 0, True
    for low in range(width):
        small = below[rows, low]
        if counts[low] and (is_first or small < _MOST_SMALL_SHARE * size):
            is_first, together = False, _likelihood(small, size)
            for row in range(rows):
                gain = _apart(below[row, low], tried[row], small, size) - together
                if gain > most:
                    most, best_row, best_low = gain, row, low
    earlier, small = max(best_row - 1, 0), below[rows, best_low]
    most, place, before = -np.inf, 0, below[earlier, best_low]
    for event in range(tried[earlier], tried[min(best_row + 1, rows - 1)] + 1):
        likelihood = _apart(before, event, small, size)
        if likelihood > most:
            most, place = likelihood, event
        before += bins[event] <= best_low
    return most - _likelihood(small, size), place


@kernel
def _apart(small_before: int, before: int, small: int, size: int) -> float:
    return _likelihood(small_before, before) + _likelihood(small - small_before, size - before)


@kernel
def _likelihood(small: int, events: int) -> float:
    if not 0 < small < events:
        return 0.0
    return small * math.log(small / events) + (events - small) * math.log(1 - small / events)
