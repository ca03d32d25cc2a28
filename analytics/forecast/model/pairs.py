"""What the likelihood needs to know of the learning events, whatever the parameters.

Pairs of events are counted once, in narrow bins of magnitude, distance and age. Each trial of the
parameters then costs a product of a sparse matrix and a vector, not a power for every pair.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from analytics.catalog import Catalog
from analytics.catalog.geometry import EARTH_RADIUS_KM, unit_vectors
from analytics.core import FloatArray, IntArray, kernel, parallel_map
from analytics.core.thinning import evenly_spaced
from analytics.forecast.model.laws import AGES, MEMORY_STEPS, PHASES, next_step_and_phase

MOST_SCORED = 4_000
_RINGS = 56
_INNERMOST_RING = 1 / 2_000
_RINGS_PER_LOG = (_RINGS - 1) / -math.log(_INNERMOST_RING**2)
_MAGNITUDE_BIN = 0.2
_MOST_MAGNITUDE_BINS = 40
AGE_BIN = (np.log(AGES + 0.5) / math.log(1.3) + 2.6).astype(np.int64)
_AGE_BINS = int(AGE_BIN.max()) + 1
_BLOCK = 125


@dataclass(frozen=True, eq=False)
class Pairs:
    """The later half of the learning events is scored; the earlier half stands in for the long-term map."""

    ring_edges_km: FloatArray
    excess: FloatArray
    """The mean magnitude above the lowest, in each magnitude bin."""
    long_term: FloatArray
    """For each scored event, the share of the earlier half in each ring around it."""
    triggers: Any
    """Sparse: for each scored event, the events that may have triggered it, by magnitude, ring and age."""
    exposure: FloatArray
    """The steps of the later half that follow an event, by its magnitude and age."""
    later_events: int
    later_steps: int


def count_pairs(
    events: Catalog, excess: FloatArray, origin_us: int, step_us: int, later_from: int, reach_km: float
) -> Pairs:
    """All events lie before the origin; `later_from` is the first of the later half, and of its step."""
    from scipy import sparse

    first_step, phase = next_step_and_phase(events.time_us, origin_us, step_us)
    width = max(_MAGNITUDE_BIN, excess.max() / _MOST_MAGNITUDE_BINS)
    _, size_bin, counts = np.unique(excess // width, return_inverse=True, return_counts=True)
    where = (unit_vectors(events.longitude, events.latitude) * EARTH_RADIUS_KM / reach_km).T.copy()
    scored = evenly_spaced(len(events), MOST_SCORED, start=later_from)
    bins = counts.size * _RINGS * _AGE_BINS

    def count(block: IntArray) -> tuple[FloatArray, Any]:
        rings, *rows = _count(block, where, first_step, phase, size_bin, AGE_BIN, later_from, bins)
        return rings, sparse.csr_array(tuple(rows), shape=(block.size, bins))

    blocks = [scored[start : start + _BLOCK] for start in range(0, scored.size, _BLOCK)]
    rings, triggers = zip(*parallel_map(count, blocks, "Pairing the learning events"), strict=True)
    split_step = int(first_step[later_from]) - 1
    return Pairs(
        ring_edges_km=reach_km * np.append(0, np.geomspace(_INNERMOST_RING, 1, _RINGS)),
        excess=np.bincount(size_bin, excess) / counts,
        long_term=np.concatenate(rings) / later_from,
        triggers=sparse.vstack(triggers, format="csr"),
        exposure=_exposure(first_step, phase, size_bin, split_step),
        later_events=len(events) - later_from,
        later_steps=-split_step,
    )


def _exposure(first_step: IntArray, phase: IntArray, size_bin: IntArray, split_step: int) -> FloatArray:
    changes = np.zeros((size_bin.max() + 1, PHASES, MEMORY_STEPS + 1))
    for bound, change in ((split_step, 1), (0, -1)):
        np.add.at(changes, (size_bin, phase, np.clip(bound - first_step, 0, MEMORY_STEPS)), change)
    by_lag = changes.cumsum(axis=2)[:, :, :-1]
    return np.array([np.bincount(AGE_BIN.ravel(), steps.ravel()) for steps in by_lag])


@kernel
def _within_reach(
    where: FloatArray, j: int, first: int, last: int, squared: FloatArray, near: IntArray
) -> int:
    """Lists in `near` the events from `first` to before `last` that lie within the reach, 1, of event j.

    Returns their number. `squared` gets the distances, and both count from `first`. Neither loop branches.
    """
    x, y, z = where[0, first:last], where[1, first:last], where[2, first:last]
    x0, y0, z0, count = where[0, j], where[1, j], where[2, j], 0
    for i in range(x.size):
        squared[i] = (x[i] - x0) ** 2 + (y[i] - y0) ** 2 + (z[i] - z0) ** 2
    for i in range(x.size):
        near[np.uint64(count)] = i
        count += squared[i] < 1
    return count


@kernel
def _ring(squared: float) -> int:
    if squared <= _INNERMOST_RING**2:
        return 0
    return min(int(_RINGS + math.log(squared) * _RINGS_PER_LOG), _RINGS - 1)


@kernel
def _count(
    scored: IntArray,
    where: FloatArray,
    first_step: IntArray,
    phase: IntArray,
    size_bin: IntArray,
    age_bin: IntArray,
    later_from: int,
    bins: int,
) -> tuple[FloatArray, FloatArray, Any, Any]:
    """The ring counts, and the triggers' counts, bins and row starts in compressed sparse row form."""
    rings = np.zeros((scored.size, _RINGS))
    counts = np.empty(scored.size * min(bins, first_step.size))
    filled = np.empty(counts.size, np.int32)
    starts = np.zeros(scored.size + 1, np.int32)
    slot = np.full(bins, -1)
    squared, near = np.empty(first_step.size), np.empty(first_step.size, np.int64)
    used, first, last = 0, 0, 0
    for row in range(scored.size):
        j = scored[row]
        for k in range(_within_reach(where, j, 0, later_from, squared, near)):
            rings[row, _ring(squared[near[k]])] += 1
        while first_step[first] < first_step[j] - MEMORY_STEPS:
            first += 1
        while first_step[last] < first_step[j]:
            last += 1
        for k in range(_within_reach(where, j, first, last, squared, near)):
            i = first + near[k]
            age = age_bin[phase[i], first_step[j] - 1 - first_step[i]]
            key = (size_bin[i] * _RINGS + _ring(squared[near[k]])) * _AGE_BINS + age
            if slot[key] < starts[row]:
                slot[key], filled[used], counts[used] = used, key, 0.0
                used += 1
            counts[slot[key]] += 1
        starts[row + 1] = used
    return rings, counts[:used].copy(), filled[:used].copy(), starts
