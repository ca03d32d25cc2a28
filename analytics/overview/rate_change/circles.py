"""The circle round each node of the map, and the events in it."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from analytics.catalog import Catalog
from analytics.catalog.geometry import EARTH_RADIUS_KM, Box, chord, unit_vectors
from analytics.core import FloatArray, IntArray, QuakelensError
from analytics.core.kernels import thread_count
from analytics.stats.node_grid import Grid, count_in_circles

_SPACINGS = [step / 10**power for power in range(5) for step in (3, 2, 1.5, 1, 0.75, 0.5)]
_MOST_CELLS = 100_000
_MOST_NODES = 8_000
_ENOUGH_NODES = 600
_PROBES = 500
_KEPT_SHARE = 0.95
_FEWEST_IN_RADIUS = 10


@dataclass(frozen=True, eq=False)
class Circles:
    spacing: float
    grid: Grid
    cells: IntArray
    """Each node's place in the flattened grid."""
    longitude: FloatArray
    latitude: FloatArray
    reach: FloatArray
    """The radius, as a chord of the unit sphere."""

    @classmethod
    def of(cls, main_shocks: Catalog, nearest: int, radius_km: float | None, spacing: float | None) -> Self:
        """Each holds the nearest main shocks, or has the given radius. Nodes far from events are dropped."""
        from scipy.spatial import KDTree

        places = unit_vectors(main_shocks.longitude, main_shocks.latitude)
        tree = KDTree(places, leafsize=32, balanced_tree=False, compact_nodes=False)
        needed = _FEWEST_IN_RADIUS if radius_km else nearest
        usual = tree.query(places[:: 1 + len(places) // _PROBES], [needed])[0]
        widest = float(chord(radius_km) if radius_km else np.quantile(usual, _KEPT_SHARE)) + 1e-9
        extent, laid = Box.around(main_shocks.longitude, main_shocks.latitude), None
        for step in (spacing,) if spacing else _SPACINGS:
            if (extent.width / step + 2) * ((extent.north - extent.south) / step + 2) > _MOST_CELLS:
                break
            grid, cell = Grid.covering(extent, step), math.radians(step)
            longitude, latitude = grid.nodes()
            nodes = unit_vectors(longitude, latitude)
            gap = tree.query(nodes, distance_upper_bound=max(min(widest / 2, 400 / EARTH_RADIUS_KM), cell))[0]
            cells = np.flatnonzero(np.isfinite(gap))
            if cells.size > _MOST_NODES:
                break
            farthest = widest + cell * (not radius_km)
            reach = tree.query(nodes[cells], [needed], distance_upper_bound=farthest, workers=thread_count())[
                0
            ][:, 0]
            reach = np.where(np.isfinite(reach), widest, np.inf) if radius_km else reach
            is_kept = np.isfinite(reach) & (gap[cells] <= np.maximum(reach / 3, cell))
            cells = cells[is_kept]
            laid = cls(step, grid, cells, longitude[cells], latitude[cells], reach[is_kept])
            if cells.size >= _ENOUGH_NODES:
                break
        if laid is None:
            raise QuakelensError("That grid has too many nodes here. Widen it, or select a smaller region.")
        if not laid.cells.size:
            raise QuakelensError(
                f"No node has {needed:,} main shocks near it. Widen the radius, or refine the grid."
            )
        return laid

    @property
    def vectors(self) -> FloatArray:
        return unit_vectors(self.longitude, self.latitude)

    def apart(self, worth: FloatArray, most: int) -> list[int]:
        """The nodes of greatest worth whose circles do not overlap."""
        vectors, waiting = self.vectors, np.argsort(-worth, kind="stable")
        found: list[int] = []
        while waiting.size and len(found) < most:
            found.append(int(waiting[0]))
            between = np.linalg.norm(vectors[waiting] - vectors[waiting[0]], axis=1)
            waiting = waiting[between > self.reach[waiting] + self.reach[waiting[0]]]
        return found

    def counts(self, events: Catalog, edges_us: IntArray) -> FloatArray:
        """Between the edges, the last of which is included: a row for each node, then one for all events."""
        bins = np.searchsorted(edges_us[1:-1], events.time_us, "right")
        places = unit_vectors(events.longitude, events.latitude)
        within = count_in_circles(places, bins, edges_us.size - 1, self.vectors, self.reach)
        return np.vstack([within, np.bincount(bins, minlength=edges_us.size - 1)])
