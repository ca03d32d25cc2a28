"""A list of alarms: a row for each, with its period, region and magnitude range."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from analytics.catalog.geometry import Box, Circle, Polygon, parse_numbers
from analytics.core import Instant, QuakelensError
from analytics.forecast.alarms import DeclaredAlarm
from analytics.forecast.files.table import TextTable

_MOST_ALARMS = 2_000
_MOST_MAGNITUDE_LIMITS = 40
_MOST_CORNERS = 20_000
_NAMES = {"longitude": "lon", "latitude": "lat", "mag_min": "min_mag", "mag_max": "max_mag"}
_BOX, _CIRCLE = ("west", "east", "south", "north"), ("lon", "lat", "radius_km")


@dataclass(frozen=True)
class AlarmFile:
    alarms: tuple[DeclaredAlarm, ...]
    relative_time: bool


def is_alarm_list(table: TextTable) -> bool:
    return {"start", "end"} <= set(_names(table))


def read_alarm_list(table: TextTable) -> AlarmFile:
    alarms, relative = [], set()
    for block in table.blocks(_names(table), _MOST_ALARMS):
        for number, cells in zip(block.index, block.to_dict("records"), strict=True):
            row = {name: str(value).strip() for name, value in cells.items() if not pd.isna(value)}
            try:
                start, end = (
                    Instant.parse(_needed(row, name).removesuffix(".0")) for name in ("start", "end")
                )
                alarms.append(_alarm(row, start, end))
            except ValueError as error:
                raise QuakelensError(f"In row {number + 1:,} of the list of alarms: {error}.") from None
            relative |= {start.relative, end.relative}
    if len(relative) > 1:
        raise QuakelensError("The list of alarms mixes dates with times from a zero, such as 42.5s.")
    if len({limit for alarm in alarms for limit in (alarm.min_mag, alarm.max_mag)}) > _MOST_MAGNITUDE_LIMITS:
        raise QuakelensError(
            f"The alarms have over {_MOST_MAGNITUDE_LIMITS} different magnitude limits; round them."
        )
    if sum(len(a.region.latitudes) for a in alarms if isinstance(a.region, Polygon)) > _MOST_CORNERS:
        raise QuakelensError(
            f"The alarms' polygons have over {_MOST_CORNERS:,} corners in all; simplify them."
        )
    return AlarmFile(tuple(alarms), relative.pop())


def _names(table: TextTable) -> list[str]:
    plain = (name.lower().replace("-", "_").replace(" ", "_") for name in table.headers)
    return [_NAMES.get(name, name) for name in plain]


def _needed(row: Mapping[str, str], name: str) -> str:
    if name not in row:
        raise ValueError(f"{name} is missing")
    return row[name]


def _alarm(row: Mapping[str, str], start: Instant, end: Instant) -> DeclaredAlarm:
    if start.microseconds >= end.microseconds:
        raise ValueError(f"the start, {start}, is not before the end, {end}, which is excluded")
    lowest = parse_numbers(_needed(row, "min_mag"), "a number for min_mag", 1)[0]
    highest = parse_numbers(row["max_mag"], "a number for max_mag", 1)[0] if "max_mag" in row else math.inf
    if lowest > highest:
        raise ValueError(f"min_mag, {lowest:g}, lies above max_mag, {highest:g}")
    return DeclaredAlarm(_region(row), start.microseconds, end.microseconds, lowest, highest)


def _region(row: Mapping[str, str]) -> Box | Circle | Polygon:
    if "polygon" in row:
        return Polygon.parse(",".join(row["polygon"].replace(",", " ").split()))
    if "radius_km" in row:
        return Circle.parse(",".join(_needed(row, name) for name in _CIRCLE))
    if not row.keys() & set(_BOX):
        raise ValueError("give its region as west,east,south,north, as lon,lat,radius_km, or as polygon")
    return Box.parse(",".join(_needed(row, name) for name in _BOX))
