"""How much space-time lies at or above each value of a forecast.

A year of global maps has a hundred million values, so they are counted in blocks and never all held.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import NDArray

from analytics.core import FloatArray, IntArray, kernel, parallel_map
from analytics.forecast.grid import Grid
from analytics.forecast.maps import NO_EVENT, Maps

_BLOCK_VALUES = 200_000
# A fixed number of tasks keeps the order of additions, and so the answer, whatever the threads.
_TASKS = 16
_SAMPLED_SITES = 2_000
# Of a float's 52 bits of fraction, 12 remain.
_DROPPED_BITS = 40
_KEPT_SHARES = np.union1d(np.geomspace(1e-7, 1, 1_000), np.linspace(0, 1, 1_001))


@dataclass(frozen=True, eq=False)
class RouletteWheel:
    """A measure of space: the sectors of the roulette wheel, or the cells with their areas."""

    cells: IntArray
    """Ascending, with repeats."""
    left_out: IntArray
    weights: FloatArray

    @classmethod
    def of_areas(cls, grid: Grid) -> Self:
        return cls(np.arange(len(grid)), np.full(len(grid), NO_EVENT), grid.areas_km2())

    @classmethod
    def of_events(cls, cells: IntArray, left_out: IntArray) -> Self:
        """Events in one cell share a sector, unless the forecast must leave them out of their own value."""
        span = int(left_out.max()) + 2
        sites, counts = np.unique(cells * span + left_out + 1, return_counts=True)
        return cls(sites // span, sites % span - 1, counts.astype(float))


@dataclass(frozen=True, eq=False)
class Ranking:
    """For ascending values, the share μ of space-time `above` each, and `at_least` at it."""

    values: FloatArray
    above: FloatArray
    at_least: FloatArray

    def shares(self, values: FloatArray) -> tuple[FloatArray, FloatArray]:
        """μ above, and μ at or above, values that are among the ranked."""
        position = np.searchsorted(self.values, values)
        return self.above[position], self.at_least[position]

    def widest_alarm(self, mu: float) -> tuple[float, float]:
        """The lowest threshold whose alarm takes no more than this share, and the share that it takes."""
        position = int(np.count_nonzero(self.at_least > mu * (1 + 1e-9)))
        if position == self.values.size:
            return np.inf, 0.0
        return float(self.values[position]), float(self.at_least[position])

    def thinned(self, keep: FloatArray) -> Self:
        """These values, and enough others to set any alarm."""
        spread = self.values.size - np.searchsorted(self.at_least[::-1], _KEPT_SHARES, side="right")
        kept = np.union1d(np.minimum(spread, self.values.size - 1), np.searchsorted(self.values, keep))
        return type(self)(self.values[kept], self.above[kept], self.at_least[kept])


def alarm_ranking(mu: float) -> Ranking:
    """The alarms as a forecast with the value 1 inside them and 0 outside."""
    return Ranking(np.array([0.0, 1.0]), np.array([mu, 0.0]), np.array([1.0, mu]))


def values_at(maps: Maps, cells: IntArray, left_out: IntArray, steps: IntArray) -> dict[str, FloatArray]:
    """The forecast's scores at single cells and steps."""
    sites = RouletteWheel.of_events(cells, left_out)
    span = int(left_out.max()) + 2
    site = np.searchsorted(sites.cells * span + sites.left_out, cells * span + left_out)
    order = np.argsort(site, kind="stable")
    site, steps = site[order], steps[order]

    def pick(block: slice) -> dict[str, FloatArray]:
        asked = slice(*np.searchsorted(site, [block.start, block.stop]))
        series = maps.series(sites.cells[block], sites.left_out[block])
        return {name: values[site[asked] - block.start, steps[asked]] for name, values in series.items()}

    parts = parallel_map(pick, _blocks(0, sites.cells.size, len(maps.timeline)))
    original = np.argsort(order)
    return {name: np.concatenate([part[name] for part in parts])[original] for name in parts[0]}


def rank(
    maps: Maps, wheel: RouletteWheel, wanted: Mapping[str, FloatArray], stage: str = ""
) -> dict[str, Ranking]:
    """For each score, the exact μ of the wanted values and of a sample of the others."""
    size, steps = wheel.cells.size, len(maps.timeline)
    sample = np.arange(0, size, 1 if steps == 1 else -(-size // _SAMPLED_SITES))
    sampled = values_at(maps, wheel.cells[sample], wheel.left_out[sample], np.arange(sample.size) % steps)
    edges = {name: np.union1d(values, sampled[name]) for name, values in wanted.items()}
    guides = {name: _guide(values) for name, values in edges.items()}
    elapsed = np.append(0, maps.timeline.shares.cumsum())

    def count(sites: tuple[int, int]) -> dict[str, FloatArray]:
        slots = {name: np.zeros(2 * values.size + 1) for name, values in edges.items()}
        for block in _blocks(*sites, steps):
            for name, values in maps.series(wheel.cells[block], wheel.left_out[block]).items():
                _tally(values, wheel.weights[block], elapsed, *guides[name], slots[name])
        return slots

    tasks = min(_TASKS, -(-size * steps // _BLOCK_VALUES))
    parts = parallel_map(count, list(pairwise(np.linspace(0, size, tasks + 1).astype(int))), stage)
    rankings = {}
    for name, values in edges.items():
        from_top = np.sum([part[name] for part in parts], axis=0)[::-1].cumsum()[::-1]
        rankings[name] = Ranking(values, from_top[2::2] / from_top[0], from_top[1::2] / from_top[0])
    return rankings


def _blocks(first: int, last: int, steps: int) -> list[slice]:
    size = max(1, _BLOCK_VALUES // steps)
    return [slice(start, min(start + size, last)) for start in range(first, last, size)]


def _guide(edges: FloatArray) -> tuple[FloatArray, NDArray[np.int32], int]:
    """The edges closed by infinity, where each narrow range of values begins among them, and the first key.

    A value's key is the leading bits of its height above the lowest edge, and so a rough logarithm.
    """
    keys = (edges - edges[0]).view(np.int64) >> _DROPPED_BITS
    lowest = int(keys[min(1, keys.size - 1)]) - 1
    starts = np.bincount(np.maximum(keys - lowest, 0) + 1, minlength=int(keys[-1]) - lowest + 3).cumsum()
    return np.append(edges, np.inf), starts.astype(np.int32), lowest


@kernel
def _tally(
    values: FloatArray,
    weights: FloatArray,
    elapsed: FloatArray,
    edges: FloatArray,
    guide: NDArray[np.int32],
    lowest_key: int,
    slots: FloatArray,
) -> None:
    """Add each value's weight to slot 2i + 1 if it equals edge i, or to slot 2i if it lies just below.

    `elapsed` is the share of the time that lies before each step, and before the end.
    """
    least, steps = edges[0], values.shape[1]
    held, since, found = np.empty(steps), np.empty(steps + 1), np.empty(steps, np.int64)
    # Short loops with few branches and unsigned indices, so that the processor can overlap their turns.
    for site in range(values.shape[0]):
        # Far from any recent event, a cell keeps one value for most of the time.
        changes, runs, previous = 0, 0, np.nan
        for step in range(steps):
            changes += values[site, step] != values[site, 0]
        for step in range(steps if changes else 1):
            value = values[site, step]
            held[np.uint64(runs)], since[np.uint64(runs)] = value, elapsed[step]
            runs, previous = runs + (value != previous), value
        since[runs] = elapsed[steps]
        for run in range(runs):
            key = int(np.float64(held[run] - least).view(np.int64) >> _DROPPED_BITS)
            found[run] = min(max(key, lowest_key) - lowest_key, guide.size - 2)
        for run in range(runs):
            value, place = held[run], found[run]
            # Few ranges hold over two edges.
            edge = np.int64(guide[np.uint64(place)])
            edge += edges[np.uint64(edge)] < value
            edge += edges[np.uint64(edge)] < value
            if edges[np.uint64(edge)] < value:
                high = np.int64(guide[place + 1])
                while edge < high:
                    middle = (edge + high) >> 1
                    edge, high = (middle + 1, high) if edges[middle] < value else (edge, middle)
            found[run] = 2 * edge + (edges[np.uint64(edge)] == value)
        weight = weights[site]
        for run in range(runs):
            slots[np.uint64(found[run])] += weight * (since[run + 1] - since[run])
