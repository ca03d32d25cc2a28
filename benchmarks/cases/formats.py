"""Opening large files, against readers that check nothing."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from analytics import read_catalog
from analytics.catalog import Catalog
from analytics.core import YEAR_US
from analytics.formats.writing import write_catalog
from benchmarks.comparison import Comparison, Race

_ROWS = 1_000_000
_QUAKEML_EVENTS = 100_000


def _events(count: int) -> pd.DataFrame:
    """Newest first, as agencies deliver them."""
    rng = np.random.default_rng(0)
    time_ms = np.sort(rng.choice(40 * YEAR_US // 1000, count, replace=False))[::-1]
    return pd.DataFrame(
        {
            "time": np.datetime_as_string(time_ms.astype("datetime64[ms]"), timezone="UTC"),
            "latitude": rng.uniform(-60, 60, count).round(4),
            "longitude": rng.uniform(-180, 180, count).round(4),
            "depth": rng.exponential(30, count).round(2),
            "mag": (1 + rng.exponential(0.4, count)).round(2),
        }
    )


def _with_comcat_columns(events: pd.DataFrame) -> pd.DataFrame:
    rng, count = np.random.default_rng(1), len(events)
    places = np.array([f"{km} km NNE of Town {km % 97}, Country" for km in range(300)])
    further = {
        "magType": rng.choice(["ml", "mb", "md"], count),
        "id": np.char.add("xx", np.arange(count).astype(str)),
        "updated": events["time"],
        "place": rng.choice(places, count),
        "type": "earthquake",
    }
    further |= {name: rng.integers(4, 200, count) for name in ("nst", "gap", "magNst")}
    errors = ("dmin", "rms", "horizontalError", "depthError", "magError")
    further |= {name: rng.uniform(0, 9, count).round(2) for name in errors}
    further |= {"net": "xx", "status": "reviewed", "locationSource": "xx", "magSource": "xx"}
    return events.assign(**further)


def _race(write: Callable[[Path], None], peer: Callable[[Path], Any], times_us: Callable[[Any], Any]) -> Race:
    folder = TemporaryDirectory()

    def path() -> Path:
        """Holds on to the folder for as long as the race lasts."""
        return Path(folder.name, "events")

    write(path())
    return Race(
        lambda: read_catalog(path()),
        lambda: peer(path()),
        lambda ours, theirs: np.array_equal(ours.time_us, np.sort(times_us(theirs))),
    )


def _frame_times(frame: pd.DataFrame) -> np.ndarray:
    return frame["time"].dt.as_unit("us").astype("int64").to_numpy()


def _csv(*, wide: bool) -> Race:
    events = _with_comcat_columns(_events(_ROWS)) if wide else _events(_ROWS)
    return _race(
        partial(events.to_csv, index=False), partial(pd.read_csv, parse_dates=["time"]), _frame_times
    )


def _quakeml() -> Race:
    from xml.etree import ElementTree

    events = _events(_QUAKEML_EVENTS).rename(columns={"depth": "depth_km", "mag": "magnitude"})
    catalog = Catalog.from_columns(**dict(events.items()))

    def whole_tree(path: Path) -> pd.DataFrame:
        times = [value.text for value in ElementTree.parse(path).iterfind(".//{*}time/{*}value")]
        return pd.DataFrame({"time": pd.to_datetime(times)})

    return _race(lambda path: write_catalog(catalog, path, "quakeml"), whole_tree, _frame_times)


COMPARISONS = [
    Comparison(
        f"Open a CSV of a million events in {columns}",
        "pandas.read_csv with dates parsed",
        partial(_csv, wide=wide),
        target=1 / 3,
        most_megabytes=1000,
    )
    for columns, wide in (("5 columns", False), ("ComCat's 22 columns", True))
] + [
    Comparison(
        "Open QuakeML of 100,000 events, streamed",
        "ElementTree.parse, times only",
        _quakeml,
        most_megabytes=150,
    )
]
