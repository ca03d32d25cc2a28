"""Window declustering: from the largest event down, each main shock removes the events in its window."""

from typing import Literal

import numpy as np

from analytics.catalog.catalog import Catalog
from analytics.catalog.geometry import EARTH_RADIUS_KM, unit_vectors
from analytics.core import DAY_US, FloatArray, IntArray, kernel

Window = Literal["gardner-knopoff", "knopoff-kagan", "uhrhammer"]
WINDOW_LABELS = {
    "gardner-knopoff": "Gardner–Knopoff",
    "knopoff-kagan": "Knopoff–Kagan",
    "uhrhammer": "Uhrhammer",
}
BACKWARD_FRACTION = {"gardner-knopoff": 1.0, "knopoff-kagan": 0.0, "uhrhammer": 1.0}
_LONGEST_WINDOW_US = 2.0**61


def window_size(window: Window, magnitude: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The window's radius in km and its length in days."""
    m = np.minimum(magnitude, 30)
    if window == "gardner-knopoff":
        return 10 ** (0.1238 * m + 0.983), 10 ** np.where(m >= 6.5, 0.032 * m + 2.7389, 0.5409 * m - 0.547)
    if window == "knopoff-kagan":
        return 10 ** (0.46 * m - 0.85), 10 ** (0.46 * m - 0.31)
    return np.exp(0.804 * m - 1.024), np.exp(1.235 * m - 2.87)


def find_main_shocks(catalog: Catalog, window: Window, backward_fraction: float | None = None) -> IntArray:
    """For each event, the position of its main shock, which for a main shock is its own.

    Every event must have a location and a magnitude.
    """
    magnitude = catalog.true_magnitude()
    radius_km, days = window_size(window, magnitude)
    chord = 2 * np.sin(np.minimum(radius_km / EARTH_RADIUS_KM, np.pi) / 2)
    forward_us = np.minimum(days * DAY_US, _LONGEST_WINDOW_US)
    fraction = BACKWARD_FRACTION[window] if backward_fraction is None else backward_fraction
    return _assign_main_shocks(
        np.argsort(-magnitude, kind="stable"),
        catalog.time_us,
        unit_vectors(catalog.longitude, catalog.latitude),
        chord**2,
        (forward_us * fraction).astype(np.int64),
        forward_us.astype(np.int64),
    )


@kernel
def _assign_main_shocks(
    largest_first: IntArray,
    time_us: IntArray,
    places: FloatArray,
    squared_chord: FloatArray,
    backward_us: IntArray,
    forward_us: IntArray,
) -> IntArray:
    main_shock = np.full(time_us.size, -1, np.int64)
    for shock in largest_first:
        if main_shock[shock] >= 0:
            continue
        main_shock[shock] = shock
        first = np.searchsorted(time_us, time_us[shock] - backward_us[shock], side="left")
        last = np.searchsorted(time_us, time_us[shock] + forward_us[shock], side="right")
        x, y, z = places[shock]
        for other in range(first, last):
            if main_shock[other] < 0:
                gap = (places[other, 0] - x) ** 2 + (places[other, 1] - y) ** 2 + (places[other, 2] - z) ** 2
                if gap <= squared_chord[shock]:
                    main_shock[other] = shock
    return main_shock
