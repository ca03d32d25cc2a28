"""A Mercator map that needs no network.

    chart = MapChart("b-value", Box(128, 146, 30, 46))
    chart.grid(longitude_edges, latitude_edges, b, "b", limits=(0.6, 1.4))
    chart.places(longitude, latitude, "Targets", VERMILION, size=9)
    chart.outline(selection.polygon)

From the bottom up it shows sea and land, grids, shores and borders, outlines, and places. Use neither
marker symbols nor text on it: plotly fetches both from the network.
"""

import math
from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analytics.catalog.geometry import MERCATOR_LIMIT, Box, Circle, Polygon, from_mercator, to_mercator
from analytics.core import FloatArray
from app.figures.chart import Chart, Size
from app.figures.coastlines import CREDIT, coastline_urls
from app.figures.raster import BLANK, Colors, color_levels, color_scale, png_uri
from app.figures.theme import COAST, INK, LAND, MUTED, PAPER, SEA

_NOTHING = {"type": "FeatureCollection", "features": []}
# On every redraw plotly rebuilds the layers that lie below the same one, and all of them if their number has
# changed. So each lies below an empty slot of its own, and their number is rounded up.
_TIERS = ("ground", "grids", "shores", "outlines")
_SLOTS = 16
# Without a source, export breaks once the lasso has been chosen. Everything else is a layer of plotly's,
# because changing the style, as a change of theme would, loses those layers.
_STYLE = {
    "version": 8,
    "transition": {"duration": 0},
    "sources": {"none": {"type": "geojson", "data": _NOTHING}},
    "layers": [
        {"id": f"{tier}-{slot}", "type": "background", "layout": {"visibility": "none"}}
        for tier in _TIERS
        for slot in range(_SLOTS)
    ],
}
_WORLD = {"type": "Polygon", "coordinates": [[[-180, -90], [180, -90], [180, 90], [-180, 90], [-180, -90]]]}
_WORLD_PIXELS_AT_ZOOM_0 = 512
# Frames are fitted to these sizes, and by assets/map_frame.js to the real one.
_NOMINAL_PIXELS = {"main": (880, 420), "wide": (880, 290), "half": (400, 330), "third": (230, 290)}
_LEAST_GRID_PIXELS = 1_200


class MapChart(Chart):
    """A map that opens on `frame`, with a margin round it unless `exact`."""

    def __init__(
        self, title: str, frame: Box, size: Size = "main", *, exact: bool = False, **layout: Any
    ) -> None:
        frame = frame if exact else frame.with_margin()
        south, north = to_mercator(np.array([frame.south, frame.north]))
        width, height = _NOMINAL_PIXELS[size]
        spans = [max(frame.width, 1e-5), max(north - south, 1e-5)]
        pixels_per_degree = min(width / spans[0], height / spans[1])
        centre = {"lon": frame.middle_longitude, "lat": float(from_mercator((south + north) / 2))}
        zoom = math.log2(360 * pixels_per_degree / _WORLD_PIXELS_AT_ZOOM_0)
        self._layers: list[dict[str, Any]] = []
        self._filled: Counter[str] = Counter()
        self._draw_ground(frame)
        credit = {"text": CREDIT, "font": {"size": 10, "color": MUTED}, "bgcolor": PAPER, "opacity": 0.8}
        corner = {"xref": "paper", "yref": "paper", "x": 1, "y": 0, "showarrow": False}
        defaults = {
            "map": {"style": _STYLE, "center": centre, "zoom": zoom, "layers": self._layers},
            "margin": {"l": 52, "r": 12, "t": 6, "b": 26},
            "annotations": [{**credit, **corner}],
            "meta": {"frame": {"center": centre, "spans": spans}},
        }
        super().__init__(title, size=size, **{**defaults, **layout})
        self.config["scrollZoom"] = True
        # Plotly draws no map without a trace.
        self.add("scattermap", lon=[None], lat=[None], hoverinfo="skip")

    def places(
        self,
        longitude: ArrayLike,
        latitude: ArrayLike,
        name: str = "",
        color: str | ArrayLike = INK,
        *,
        size: ArrayLike = 6,
        marker: dict[str, Any] | None = None,
        **trace: Any,
    ) -> None:
        """Round markers, at most some 30,000. With `marker={"opacity": 0}` they give a grid hover text."""
        style = {"color": color, "size": size, **(marker or {})}
        lon, lat = (np.asarray(values, dtype=np.float32) for values in (longitude, latitude))
        if "hoverinfo" not in trace:
            trace.setdefault("hovertemplate", "%{lat:.2f}°, %{lon:.2f}°<extra></extra>")
        self.add("scattermap", name, lon=lon, lat=lat, mode="markers", marker=style, **trace)

    def grid(
        self,
        longitude_edges: FloatArray,
        latitude_edges: FloatArray,
        values: FloatArray,
        title: str = "",
        colors: Colors = "Viridis",
        *,
        limits: tuple[float, float] | None = None,
        opacity: float | tuple[float, float] = 0.85,
        colorbar: dict[str, Any] | None = None,
    ) -> None:
        """Colour the cells `values[row, column]`, with rows from south to north. NaN stays blank.

        Edges ascend, one more than there are cells; across 180° longitudes run on, as 170 … 190. With a
        `title` there is a colour bar. Two opacities are those of the lowest and the highest values.
        """
        values = np.asarray(values, dtype=np.float64)
        finite = values[np.isfinite(values)]
        if not finite.size:
            return
        low, high = limits or (float(finite.min()), float(finite.max()))
        low, high = (low, high) if high > low else (low - 0.5, low + 0.5)
        levels = np.pad(color_levels(values, low, high), 1, constant_values=BLANK)
        opacities = opacity if isinstance(opacity, tuple) else (opacity, opacity)
        y_edges = to_mercator(latitude_edges)
        rows = _pixel_cells(y_edges, y_edges[0], y_edges[-1])[::-1]
        south, north = np.clip(latitude_edges[[0, -1]], -MERCATOR_LIMIT, MERCATOR_LIMIT).tolist()
        # An image may not cross 180°, so each turn of the globe has its own.
        for turn in (-360, 0, 360):
            x_edges = longitude_edges - turn
            west, east = max(float(x_edges[0]), -180), min(float(x_edges[-1]), 180)
            if west < east and south < north:
                image = png_uri(levels[rows][:, _pixel_cells(x_edges, west, east)], colors, opacities)
                corners = [[west, north], [east, north], [east, south], [west, south]]
                self._layer("grids", sourcetype="image", source=image, coordinates=corners)
        if title:
            scale = {"colorscale": color_scale(colors), "cmin": low, "cmax": high, "color": [low]}
            marker = {**scale, "colorbar": color_bar(title, **(colorbar or {}))}
            self.add("scattermap", lon=[None], lat=[None], marker=marker, hoverinfo="skip")

    def outline(self, region: Box | Circle | Polygon | None, color: str = INK, width: float = 1.6) -> None:
        if region:
            line = {"type": "LineString", "coordinates": np.column_stack(region.outline()).round(5).tolist()}
            self.geojson("line", line, color, line={"width": width})

    def path(
        self, longitude: FloatArray, latitude: FloatArray, color: str, width: float, name: str = ""
    ) -> None:
        """A line through places, broken at NaN."""
        lon, lat = longitude.astype(np.float32), latitude.astype(np.float32)
        line = {"color": color, "width": width}
        self.add("scattermap", name, lon=lon, lat=lat, mode="lines", line=line, hoverinfo="skip")

    def geojson(self, kind: str, source: dict[str, Any], color: str, **layer: Any) -> None:
        """Draw GeoJSON as a `line`, `fill` or `circle` layer, beneath the places."""
        self._layer("outlines", type=kind, source=source, color=color, **layer)

    def figure(self, dark: bool = False) -> dict[str, Any]:
        figure = super().figure(dark)
        figure["layout"]["map"]["layers"] += [{"visible": False} for _ in range(-len(self._layers) % _SLOTS)]
        return figure

    def _draw_ground(self, frame: Box) -> None:
        land = coastline_urls("land", frame)
        for source, color in ((_WORLD, SEA), *((url, LAND) for url in land)):
            self._layer("ground", type="fill", source=source, color=color, fill={"outlinecolor": color})
        line = {"type": "line", "color": COAST}
        # assets/map_frame.js fills this in, and labels it in the font of the first annotation.
        self._layer("shores", **line, source=_NOTHING, line={"width": 0.5}, opacity=0.35, name="graticule")
        for url in coastline_urls("borders", frame):
            self._layer("shores", **line, source=url, line={"width": 0.6}, opacity=0.55)
        for url in land:
            self._layer("shores", **line, source=url, line={"width": 0.8})

    def _layer(self, tier: str, **layer: Any) -> None:
        self._layers.append({"below": f"{tier}-{min(self._filled[tier], _SLOTS - 1)}", **layer})
        self._filled[tier] += 1


def color_bar(title: str, **changes: Any) -> dict[str, Any]:
    heading = {"text": title, "side": "right"}
    return {"title": heading, "thickness": 12, "outlinewidth": 0, "x": 1, "xpad": 10, "ypad": 4, **changes}


def _pixel_cells(edges: FloatArray, start: float, end: float) -> Any:
    """The cell under each pixel, counting from 1. The map blurs pixels, so each cell gets several."""
    cells = max(1, round((edges.size - 1) * (end - start) / (edges[-1] - edges[0] or 1)))
    pixels = cells * math.ceil(_LEAST_GRID_PIXELS / cells)
    return np.searchsorted(edges, start + (np.arange(pixels) + 0.5) * (end - start) / pixels)
