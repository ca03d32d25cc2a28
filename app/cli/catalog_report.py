"""What the commands that read or write a catalog print about it."""

import argparse
import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from analytics.catalog import Catalog
from analytics.core import SECOND_US, Caveat
from analytics.core.results import plain
from analytics.core.times import iso_time
from app import config
from app.catalogs.summary import summary

ROWS_SHOWN = 10


def reports_by(parser: argparse.ArgumentParser, run: Callable[[argparse.Namespace], None]) -> None:
    parser.add_argument("--json", action="store_true", help="Print one JSON object.")
    parser.set_defaults(run=run)


def report(
    arguments: argparse.Namespace, catalog: Catalog, facts: Mapping[str, Any], lines: Sequence[str] = ()
) -> None:
    notes = [*catalog.notes, *catalog.selection_notes]
    target = getattr(arguments, "to", None)
    if not arguments.json:
        labelled = [f"{'Warning' if isinstance(note, Caveat) else 'Note'}: {note}" for note in notes]
        written = [f"Written to {target}."] if target else []
        print("\n".join([summary(catalog), *lines, *labelled, *written]))
        return
    sizes = catalog.magnitude[catalog.known("magnitude")]
    common = {
        "catalog": catalog.name,
        "selection": catalog.selection,
        "version": config.version(),
        "finding": summary(catalog),
        "events": len(catalog),
        "min_mag": sizes.min() if sizes.size else None,
        "max_mag": sizes.max() if sizes.size else None,
        "scale": catalog.scale.name,
        "first": _event(catalog, 0),
        "last": _event(catalog, -1),
        "notes": notes,
        "warnings": [note for note in notes if isinstance(note, Caveat)],
    }
    print(json.dumps(plain({**common, **facts}), allow_nan=False))


def _event(catalog: Catalog, index: int) -> dict[str, Any]:
    time_us = int(catalog.time_us[index])
    names = ("latitude", "longitude", "depth_km", "magnitude")
    return {
        "time": None if catalog.relative_time else iso_time(time_us),
        "time_s": time_us / SECOND_US,
        **{name: getattr(catalog, name)[index] for name in names},
    }
