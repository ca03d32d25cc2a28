"""Catalog files, behind one `read_catalog`."""

from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from analytics.catalog import Catalog
from analytics.catalog.bundled import GCMT, global_cmt
from analytics.core import QuakelensError
from analytics.formats.reading import Reading, ReadOptions

_NAMES = {
    "latitude": ("latitude", "lat", "enlem"),
    "longitude": ("longitude", "lon", "long", "boylam"),
    "depth_km": ("depth", "depth_km", "derinlik"),
    "magnitude": ("magnitude", "mag", "xm", "m", "mw"),
    "event_type": ("type", "event_type"),
    "place": ("place", "yer"),
}
_TIMES = ["date", "olus tarihi", "time", "olus zamani", "datetime", "time_string"]


def read_catalog(source: str | PathLike[str], /, **options: Any) -> Catalog:
    """Open a catalog file, or the bundled catalog `gcmt`. Options are named as the command's flags are."""
    parsed = ReadOptions.parse(options)
    return global_cmt() if source == GCMT else read_file(Path(source), parsed).catalog


def read_file(path: Path, options: ReadOptions, name: str | None = None) -> Reading:
    try:
        with path.open(errors="replace") as stream:
            separator = ";" if ";" in stream.readline() else ","
        table = pd.read_csv(path, sep=separator, encoding_errors="replace").rename(columns=str.lower)
        columns = {}
        for quantity, headers in _NAMES.items():
            if header := next((header for header in headers if header in table), None):
                columns[quantity] = table[header]
        if relative := "event_onset_time" in table:
            time = (table["event_onset_time"] * 1e6).round().astype("int64")
        else:
            text = table.filter(_TIMES).agg(" ".join, axis=1)
            day = pd.to_datetime(text.str[:10].str.replace(r"[./]", "-", regex=True), format="%Y-%m-%d")
            time = day + pd.to_timedelta(text.str[11:].str.rstrip("Z"))
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise QuakelensError(f"{path.name} is not a CSV catalog: {error}") from None
    if "depth_km" in columns and columns["depth_km"].max() <= 0:
        columns["depth_km"] = -columns["depth_km"]
    details = {key: columns.pop(key) for key in ("event_type", "place") if key in columns}
    catalog = Catalog.from_columns(
        time, name=name or path.name, relative_time=relative, details=details, **columns
    )
    return Reading(catalog, "CSV")
