"""Exports of the selected events, for the page and the command."""

from pathlib import Path
from urllib.parse import urlencode

from analytics.catalog import Catalog
from analytics.core import QuakelensError
from analytics.formats.writing import write_catalog
from app import config
from app.store.atomic import replacing


def export_events(events: Catalog, path: Path, file_format: str) -> None:
    provenance = {
        "catalog": events.name,
        "selection": urlencode(events.selection.to_query() if events.selection else {}, safe=",:"),
        "software": f"Quakelens {config.version()}",
    }
    try:
        with replacing(path) as scratch:
            write_catalog(events, scratch, file_format, provenance)
    except OSError as error:
        raise QuakelensError(f"{path.name} cannot be written: {error.strerror}.") from None
