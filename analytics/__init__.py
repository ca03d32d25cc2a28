"""Statistics of earthquake catalogs. The names below are the public interface; the modules are not."""

from analytics.api import analyse, select
from analytics.catalog import Catalog
from analytics.core import QuakelensError
from analytics.formats import read_catalog

__all__ = ["Catalog", "QuakelensError", "analyse", "read_catalog", "select"]
