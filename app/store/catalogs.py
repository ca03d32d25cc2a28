"""The catalogs that the dashboard offers, by id."""

from dataclasses import dataclass

from analytics.catalog import Catalog
from analytics.catalog.bundled import GCMT, GCMT_NAME, global_cmt
from analytics.core import QuakelensError


@dataclass(frozen=True)
class CatalogEntry:
    id: str
    name: str


def list_catalogs() -> list[CatalogEntry]:
    return [CatalogEntry(GCMT, GCMT_NAME)]


def load_catalog(catalog_id: str) -> Catalog:
    """The catalog with this id. An id stands for the same events for ever, so results are cached by it."""
    if catalog_id != GCMT:
        raise QuakelensError(f"This server has no catalog {catalog_id[:40]!r}; choose one in the side panel.")
    return global_cmt()
