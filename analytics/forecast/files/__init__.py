"""Users' forecast files, told apart by their content."""

import hashlib
import os
from pathlib import Path

from analytics.catalog import Catalog
from analytics.catalog.memory import LastFew
from analytics.core import FileKind, QuakelensError
from analytics.forecast.files.alarm_list import AlarmFile, is_alarm_list, read_alarm_list
from analytics.forecast.files.archive import Archive, is_archive, read_archive
from analytics.forecast.files.csep import GriddedForecast, is_csep, is_quadtree, read_csep
from analytics.forecast.files.table import TextTable
from analytics.formats import read_catalog

_MOST_KEPT_BYTES = 2**27
_MOST_KEPT_ROWS = 2_000_000
_kept: LastFew[GriddedForecast] = LastFew(2)


def read_forecast(path: Path) -> GriddedForecast | Archive | AlarmFile:
    """Two gridded forecasts are remembered by their content, since reading takes longer than the tests."""
    if not (os.access(path, os.R_OK) and path.is_file()) or path.stat().st_size > _MOST_KEPT_BYTES:
        return _read(path)
    with path.open("rb") as file:
        key = hashlib.file_digest(file, "sha256").digest()
    content = _kept.get(key) or _read(path)
    if isinstance(content, GriddedForecast) and content.rate.size <= _MOST_KEPT_ROWS:
        _kept.keep(key, content)
    return content


def _read(path: Path) -> GriddedForecast | Archive | AlarmFile:
    table = TextTable.at(path)
    if is_quadtree(table):
        raise QuakelensError(
            "This is a quadtree forecast, whose cells differ in size. Only CSEP's regular grid can be read; "
            "write the forecast on cells of one size."
        )
    if is_csep(table):
        return read_csep(table)
    if is_alarm_list(table):
        return read_alarm_list(table)
    if is_archive(table):
        return read_archive(table)
    raise QuakelensError(
        f"This is not a forecast file: its first line is {table.first_line[:80]!r}. Expected are the ten "
        "numbers of a CSEP gridded forecast, a table of daily maps headed date,lon,lat,p (and P), or a list "
        "of alarms headed start,end,west,east,south,north,min_mag,max_mag."
    )


def read_reference(path: Path) -> Catalog:
    return read_catalog(path).having("location", "magnitude")[0]


FORECAST_FILE = FileKind("forecast", read_forecast)
REFERENCE_FILE = FileKind("reference catalog", read_reference)
