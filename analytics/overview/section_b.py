"""The b-value across a depth section.

It is b-positive (van der Elst 2021) on the complete events: the differences between successive magnitudes
keep their law where a deep or offshore part of the section has a higher Mc than the rest.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from analytics.core import FloatArray, IntArray
from analytics.core.kernels import thread_count
from analytics.stats.b_homogeneity import Homogeneity, homogeneity
from analytics.stats.b_value import b_from_mean

_COLUMNS, _ROWS = 90, 36
_LEAST_DIFFERENCES = 10
_USUAL_SHARE = 0.9
_PROBES = 400
_BLOCK_COUNTS = (4, 16, 64)


@dataclass(frozen=True, eq=False)
class SectionB:
    test: Homogeneity
    """Between blocks that share no events."""
    along_edges_km: FloatArray
    depth_edges_km: FloatArray
    b: FloatArray
    """Rows run from the top down. NaN where a node is far from its events."""
    error: FloatArray
    radius_km: FloatArray

    @classmethod
    def of(
        cls, places_km: FloatArray, excess: FloatArray, step: float, nearest: int, length_km: float
    ) -> Self | None:
        """`places_km` has each event's distance and depth, and `excess` its m − Mc, in time order."""
        from scipy.spatial import KDTree

        if excess.size < nearest:
            return None
        blocks = [_mean_rise(excess[None, np.sort(block)], step) for block in _blocks(places_km, nearest)]
        counts, means = np.array(blocks)[..., 0].T
        if not (means > 0).any():
            return None
        depth_km = places_km[:, 1]
        along = np.linspace(0, length_km, _COLUMNS + 1)
        down = np.linspace(depth_km.min(), max(depth_km.max(), depth_km.min() + 1), _ROWS + 1)
        rows, columns = np.nonzero(_near_events(places_km, along, down))
        nodes = np.column_stack(((along[1:] + along[:-1])[columns], (down[1:] + down[:-1])[rows])) / 2
        tree = KDTree(places_km, balanced_tree=False)
        distances, members = tree.query(nodes, nearest, workers=thread_count())
        usual = tree.query(places_km[:: excess.size // _PROBES + 1], [nearest])[0]
        limit_km = max(1.5 * np.quantile(usual, _USUAL_SHARE), np.hypot(along[1], down[1] - down[0]))
        count, mean = _mean_rise(excess[np.sort(members, axis=1)], step)
        b = np.where(distances[:, -1] <= limit_km, b_from_mean(mean, step), np.nan)
        grids = np.full((3, _ROWS, _COLUMNS), np.nan)
        grids[:, rows, columns] = b, b / np.sqrt(np.maximum(count, 1)), distances[:, -1]
        return cls(_variation(counts, means, step), along, down, *grids)


def _mean_rise(samples: FloatArray, step: float) -> tuple[FloatArray, FloatArray]:
    """In each row, the number of positive differences, and their mean excess over one step."""
    differences = np.diff(samples, axis=1)
    is_rise = differences > step / 2 + 1e-9
    count = is_rise.sum(axis=1).astype(np.float64)
    return count, (differences - step).sum(axis=1, where=is_rise) / np.where(
        count < _LEAST_DIFFERENCES, np.nan, count
    )


def _blocks(places_km: FloatArray, least: int) -> list[IntArray]:
    """The events halved by depth, then by distance, and so on while each half keeps enough."""
    blocks, axis = [np.arange(len(places_km))], 1
    while len(blocks) < _BLOCK_COUNTS[-1] and len(places_km) >= 2 * len(blocks) * least:
        ordered = (block[np.argpartition(places_km[block, axis], block.size // 2)] for block in blocks)
        blocks, axis = [half for block in ordered for half in np.split(block, [block.size // 2])], 1 - axis
    return blocks


def _variation(counts: FloatArray, means: FloatArray, step: float) -> Homogeneity:
    """Few large blocks show a broad change best, and many small ones a patch. Trying both is paid for."""
    totals = np.where(means > 0, (counts, counts * means), 0)
    tests = []
    for blocks in sorted({min(wanted, counts.size) for wanted in _BLOCK_COUNTS}):
        count, total = totals.reshape(2, blocks, -1).sum(axis=2)
        tests.append(homogeneity(count[count > 0], total[count > 0] / count[count > 0], step))
    least_p = np.fmin.reduce([test.p_value for test in tests])
    return replace(tests[-1], p_value=float(np.minimum(least_p * len(tests), 1)))


def _near_events(places_km: FloatArray, along: FloatArray, down: FloatArray) -> FloatArray:
    """Above 0 in and beside the cells that hold events: elsewhere there is no b to show."""
    counts = np.pad(np.histogram2d(places_km[:, 1], places_km[:, 0], (down, along))[0], 1)
    return np.asarray(np.lib.stride_tricks.sliding_window_view(counts, (3, 3)).sum(axis=(2, 3)))
