"""The catalog, and the ways to take a part of it."""

from analytics.catalog.catalog import Catalog
from analytics.catalog.selection import Selection

__all__ = ["Catalog", "Selection"]
