"""An archive of daily maps: a row for each date and cell, with p and perhaps P or p/P."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.core import DAY_US, FloatArray, IntArray, QuakelensError
from analytics.forecast.files.table import CellNumbers, TextTable, numbers, require
from analytics.forecast.grid import Grid
from analytics.forecast.maps import Layer

MOST_VALUES = 20_000_000
_MOST_DAYS = 40_000
_LAYERS: tuple[Layer, ...] = ("rate", "long-term", "ratio")
_EXACT_NAMES = {"p": "rate", "P": "long-term", "p/P": "ratio"}
_NAMES = {
    "day": "date",
    "longitude": "lon",
    "latitude": "lat",
    "short_term": "rate",
    "long_term": "long-term",
}


@dataclass(frozen=True, eq=False)
class Archive:
    grid: Grid
    days_us: IntArray
    layers: dict[Layer, NDArray[Any]]
    """In single precision, with a row a cell and a column a day. A layer that never changes has one."""
    missing: int
    """How many pairs of day and cell have no row."""


def is_archive(table: TextTable) -> bool:
    return {"date", "lon", "lat"} <= set(_names(table)) and bool({*_LAYERS} & set(_names(table)))


def read_archive(table: TextTable) -> Archive:
    names = _names(table)
    if "rate" not in names:
        raise QuakelensError("The table of daily maps has no column p; a capital P is the long-term rate.")
    given = [layer for layer in _LAYERS if layer in names]
    numbering, parts, size = CellNumbers(), [], None
    for block in table.blocks(names, MOST_VALUES):
        cell = numbering.of(numbers(block, "lon", -360, 360), numbers(block, "lat", -90, 90))
        values = {layer: numbers(block, layer, 0, 1e30).astype(np.float32) for layer in given}
        if "long-term" in values:
            require(
                block, "long-term", (values["long-term"] > 0) | (values["rate"] == 0), "P above 0 where p is"
            )
        if "cell_size" in block:
            sizes = numbers(block, "cell_size", 1e-4, 90)
            size = size or float(sizes[0])
            require(block, "cell_size", sizes == size, f"cells of one size, {size:g}°")
        parts.append((_days(block), cell, values))
    longitude, latitude = numbering.centres()
    width, height = (size, size) if size else _spacing(longitude, latitude)
    grid = Grid.of_centres(longitude, latitude, width, height)
    days = np.unique(np.concatenate([pd.unique(day) for day, _, _ in parts]))
    if len(grid) * days.size > MOST_VALUES or days.size > _MOST_DAYS:
        raise QuakelensError(
            f"The archive has {days.size:,} days of {len(grid):,} cells; the most is {MOST_VALUES:,} values "
            f"and {_MOST_DAYS:,} days. Split it by period."
        )
    position = grid.locate(longitude, latitude)
    layers = {layer: np.zeros((len(grid), days.size), np.float32) for layer in given}
    is_given, rows = np.zeros((len(grid), days.size), dtype=bool), 0
    while parts:
        day, cell, values = parts.pop()
        place, rows = (position[cell], np.searchsorted(days, day)), rows + day.size
        is_given[place] = True
        for layer in given:
            layers[layer][place] = values[layer]
    if repeats := rows - int(np.count_nonzero(is_given)):
        raise QuakelensError(f"The archive gives a cell twice for one day, in {repeats:,} of its rows.")
    if "long-term" in layers and (layers["long-term"] == layers["long-term"][:, :1]).all():
        layers["long-term"] = layers["long-term"][:, :1].copy()
    return Archive(grid, days.astype(np.int64) * DAY_US, layers, is_given.size - rows)


def _names(table: TextTable) -> list[str]:
    return [_EXACT_NAMES.get(name) or _NAMES.get(name.lower(), name.lower()) for name in table.headers]


def _days(block: pd.DataFrame) -> NDArray[Any]:
    """Days since 1970."""
    codes, texts = pd.factorize(block["date"], use_na_sentinel=False)
    dates = pd.to_datetime(texts.astype(str), format="ISO8601", utc=True, errors="coerce")
    day, into_day = np.divmod(dates.as_unit("us").asi8, DAY_US)
    require(block, "date", (dates.notna() & (into_day == 0))[codes], "a day such as 2002-04-10")
    return day.astype(np.int32)[codes]


def _spacing(longitude: FloatArray, latitude: FloatArray) -> tuple[float, float]:
    """The cells' width and height: the least distance between their centres."""
    gaps = [np.diff(np.unique(values)) for values in (longitude, latitude)]
    least = [float(gap.min()) for gap in gaps if gap.size]
    if not least or min(least) < 1e-4:
        raise QuakelensError(
            "The size of the archive's cells cannot be told; add a column cell_size, in degrees."
        )
    return least[0], least[-1]
