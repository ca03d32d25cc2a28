"""What a reader is told, and what it tells."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import pandas as pd

from analytics.catalog import Catalog
from analytics.core import QuakelensError, Settings, setting


class ReadOptions(Settings):
    columns: tuple[str, ...] = setting(
        (), "Columns", "What each column holds, by position; skip for one to ignore.", max_length=500
    )
    utc_offset: float | None = setting(
        None,
        "UTC offset",
        "Hours by which the file's times are ahead of UTC.",
        unit="h",
        step=1,
        ge=-14,
        le=14,
    )
    date_order: Literal["dmy", "mdy"] | None = setting(
        None,
        "Date order",
        "Whether 03/04/2020 has the day or the month first.",
        option_labels={"dmy": "Day first", "mdy": "Month first"},
    )


@dataclass(frozen=True)
class Preview:
    """A table's first rows as written, and the name in `--columns` of what each column became."""

    headers: tuple[str, ...]
    roles: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Reading:
    """A catalog and how it was read. `set_aside` has the columns line, reason and text."""

    catalog: Catalog
    format: str
    preview: Preview | None = None
    set_aside: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=["line", "reason", "text"]))
    chosen: Mapping[str, str] = field(default_factory=dict)
    """What the reader decided for options left unset, as flag: text."""


class UnclearFileError(QuakelensError):
    """The file is a table that can be read once the user sets `option` (a flag of ReadOptions)."""

    def __init__(self, message: str, option: str, preview: Preview | None = None) -> None:
        super().__init__(message)
        self.option = option
        self.preview = preview
