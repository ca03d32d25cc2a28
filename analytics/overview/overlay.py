"""A user's GeoJSON, such as faults or zones, read as lines and points to draw over a map."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from analytics.core import FileKind, FloatArray, QuakelensError

_LARGEST_BYTES = 50 * 2**20
# How many levels of lists lie above each kind's runs of places.
_DEPTH = {"MultiPoint": 0, "LineString": 0, "MultiLineString": 1, "Polygon": 1, "MultiPolygon": 2}


@dataclass(frozen=True, eq=False)
class Overlay:
    """Rows of longitude and latitude."""

    lines: FloatArray
    """All lines and polygons' rings, each followed by a row of NaN. None jumps at 180°."""
    points: FloatArray


def read_overlay(path: Path) -> Overlay:
    if path.stat().st_size > _LARGEST_BYTES:
        raise QuakelensError(f"An overlay may be at most {_LARGEST_BYTES // 2**20} MB; simplify it first.")
    try:
        runs = list(_runs(json.loads(path.read_bytes())))
    except (ValueError, TypeError, KeyError, IndexError, RecursionError):
        raise QuakelensError("An overlay must be GeoJSON, with lines, polygons or points.") from None
    if not runs:
        raise QuakelensError("This GeoJSON holds no lines, polygons or points.")
    if not all(np.all(np.abs(places) <= (540, 90)) for _, places in runs):
        raise QuakelensError(
            "An overlay's coordinates must be longitude and latitude in degrees, in that order."
        )
    nothing, gap = np.empty((0, 2)), np.full((1, 2), np.nan)
    lines = [part for kind, places in runs if kind != "MultiPoint" for part in (_unwrapped(places), gap)]
    points = [places for kind, places in runs if kind == "MultiPoint"]
    return Overlay(np.vstack([nothing, *lines]), np.vstack([nothing, *points]))


OVERLAY = FileKind("overlay", read_overlay)


def _runs(part: dict[str, Any] | None) -> Iterator[tuple[str, FloatArray]]:
    if part is None:
        return
    kind = part["type"]
    if kind == "Feature":
        yield from _runs(part["geometry"])
    elif kind in ("FeatureCollection", "GeometryCollection"):
        for member in part["features" if kind == "FeatureCollection" else "geometries"]:
            yield from _runs(member)
    elif kind == "Point":
        yield from _runs({"type": "MultiPoint", "coordinates": [part["coordinates"]]})
    else:
        runs = [part["coordinates"]]
        for _ in range(_DEPTH[kind]):
            runs = [inner for outer in runs for inner in outer]
        yield from (
            (kind, np.array([(float(place[0]), float(place[1])) for place in run])) for run in runs if run
        )


def _unwrapped(line: FloatArray) -> FloatArray:
    if np.ptp(line[:, 0]) <= 180:
        return line
    return np.column_stack((np.unwrap(line[:, 0], period=360), line[:, 1]))
