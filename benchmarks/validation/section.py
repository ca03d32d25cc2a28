import os
from dataclasses import dataclass
from pathlib import Path

from analytics.core import Table


@dataclass(frozen=True)
class Section:
    """A table of computed checks, and Markdown that explains differences and what could not be checked."""

    table: Table
    explanation: str


def reference_file(name: str) -> Path | None:
    """A real catalog, such as catalogs/japan_quakes_1926_2007.csv, if QUAKELENS_REFERENCE_DATA has it."""
    folder = os.environ.get("QUAKELENS_REFERENCE_DATA")
    return Path(folder) / name if folder and (Path(folder) / name).is_file() else None
