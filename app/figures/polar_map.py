"""An azimuthal equidistant map round a pole, where Mercator's ends. It is drawn like a MapChart."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analytics.catalog.geometry import Box, Circle, Polygon
from analytics.core import FloatArray
from analytics.overview.epicentres import POLAR_EDGE_DEGREES
from app.figures.chart import Chart
from app.figures.coastlines import CREDIT, world_shores
from app.figures.event_markers import dots
from app.figures.theme import COAST, INK, LAND, MUTED, SEA

_GAP = np.array([np.nan])


class PolarMapChart(Chart):
    """Its units are degrees from the pole, with Greenwich below the north pole and above the south pole."""

    def __init__(self, title: str, is_north: bool, latitudes_to_frame: FloatArray) -> None:
        self._sign = 1 if is_north else -1
        edge = 90 - POLAR_EDGE_DEGREES
        farthest = (90 - self._sign * latitudes_to_frame).max() if latitudes_to_frame.size else edge
        reach = min(edge, 5 * (farthest // 5 + 1))
        hidden = {"visible": False, "range": [-1.16 * reach, 1.16 * reach]}
        credit = {
            "text": CREDIT,
            "font": {"size": 10, "color": MUTED},
            "xref": "paper",
            "yref": "paper",
            "x": 1,
            "y": 0,
        }
        super().__init__(
            title,
            hidden,
            {**hidden, "scaleanchor": "x"},
            "main",
            dragmode="pan",
            uirevision=f"{is_north} {reach}",
            annotations=[{**credit, "showarrow": False}],
            meta={"pole": self._sign},
        )
        self.config["scrollZoom"] = True
        self._draw = dots(self, latitudes_to_frame.size)
        self._draw_ground(reach)

    def places(self, longitude: ArrayLike, latitude: ArrayLike, *style: Any, **trace: Any) -> None:
        self._draw(*self._projected(longitude, latitude), *style, **trace)

    def path(
        self, longitude: FloatArray, latitude: FloatArray, color: str, width: float, name: str = ""
    ) -> None:
        on_map = np.where(self._sign * latitude >= POLAR_EDGE_DEGREES, latitude, np.nan)
        self.line(*self._projected(longitude, on_map), name, color, width=width, hoverinfo="skip")

    def outline(self, region: Box | Circle | Polygon, color: str = INK, width: float = 1.6) -> None:
        self.path(*region.outline(), color, width)

    def _projected(self, longitude: ArrayLike, latitude: ArrayLike) -> tuple[Any, Any]:
        distance, turn = 90 - self._sign * np.asarray(latitude), np.radians(longitude)
        x, y = distance * np.sin(turn), -self._sign * distance * np.cos(turn)
        return x.astype(np.float32), y.astype(np.float32)

    def _draw_ground(self, reach: float) -> None:
        round_about = np.arange(361.0)
        edge = self._sign * POLAR_EDGE_DEGREES
        area = {"fill": "toself", "hoverinfo": "skip"}
        self.line(
            *self._projected(round_about, np.full(361, edge)), "", COAST, width=0.8, fillcolor=SEA, **area
        )
        rings = [ring for ring in world_shores() if (self._sign * ring[:, 1]).max() > POLAR_EDGE_DEGREES]
        # Antarctica's ring is closed through the pole, which here would be a scratch.
        shores = np.vstack([part for ring in rings for part in (_open_ring(ring), [[np.nan, np.nan]])])
        # Land beyond the edge is pressed onto it.
        latitude = self._sign * np.maximum(self._sign * shores[:, 1], POLAR_EDGE_DEGREES)
        self.line(*self._projected(shores[:, 0], latitude), "", COAST, width=0.8, fillcolor=LAND, **area)
        step = 10 if reach > 20 else 5 if reach > 5 else 1
        parallels = self._sign * np.arange(90.0 - step, 89.9 - reach, -step)
        meridians = np.arange(-150.0, 181, 30)
        lines = [(round_about, np.full(361, parallel)) for parallel in parallels]
        lines += [(np.full(2, meridian), parallels[[0, -1]]) for meridian in meridians]
        longitude, latitude = (np.concatenate([np.append(line[i], _GAP) for line in lines]) for i in (0, 1))
        self.line(*self._projected(longitude, latitude), "", COAST, width=0.5, dash="dot", hoverinfo="skip")
        labels = [
            (15, parallel, f"{abs(parallel):g}°{'N' if parallel > 0 else 'S'}") for parallel in parallels
        ]
        rim = parallels[-1] - self._sign * 0.11 * reach
        labels += [(m, rim, f"{abs(m):g}°{'' if m % 180 == 0 else 'E' if m > 0 else 'W'}") for m in meridians]
        longitudes, latitudes, text = zip(*labels, strict=True)
        x, y = self._projected(longitudes, latitudes)
        self.add(
            "scatter",
            x=x,
            y=y,
            text=text,
            mode="text",
            textfont={"size": 11, "color": MUTED},
            hoverinfo="skip",
        )


def _open_ring(ring: FloatArray) -> FloatArray:
    return ring[ring[:, 1] > -90]
