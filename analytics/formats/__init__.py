"""Catalog files, behind one `read_catalog`."""

from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from analytics.catalog import Catalog
from analytics.catalog.bundled import GCMT, global_cmt
from analytics.core import QuakelensError
from analytics.formats.reading import Reading, ReadOptions

_NAMES = {"lat": "latitude", "lon": "longitude", "long": "longitude", "mag": "magnitude", "mw": "magnitude"}


def read_catalog(source: str | PathLike[str], /, **options: Any) -> Catalog:
    """Open a catalog file, or the bundled catalog `gcmt`. Options are named as the command's flags are."""
    parsed = ReadOptions.parse(options)
    return global_cmt() if source == GCMT else read_file(Path(source), parsed).catalog


def read_file(path: Path, options: ReadOptions, name: str | None = None) -> Reading:
    try:
        table = pd.read_csv(path).rename(columns=lambda header: _NAMES.get(header.lower(), header.lower()))
        time = table.filter(["date", "time", "datetime", "time_string"]).agg(" ".join, axis=1)
        depth = table["depth"] * (-1 if table["depth"].max() <= 0 else 1)
        columns = {column: table[column] for column in ("latitude", "longitude", "magnitude")}
    except (OSError, ValueError, KeyError) as error:
        raise QuakelensError(f"{path.name} is not a CSV catalog: {error}") from None
    catalog = Catalog.from_columns(
        time.str.replace("/", "-"), depth_km=depth, name=name or path.name, **columns
    )
    return Reading(catalog, "CSV")
