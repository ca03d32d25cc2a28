"""What a column's cells look like."""

from typing import Literal

import numpy as np
import pyarrow as pa

from analytics.formats.dates import split_dates
from analytics.formats.numerals import is_missing, read_numbers
from analytics.formats.table import matching, mostly

Kind = Literal["empty", "datetime", "date", "clock", "number", "text"]


def kind_of(sample: pa.Array, role: str = "", order: str | None = None) -> Kind:
    """Bare digits are a date only if nearly all of them spell one; six digits, only under that `role`."""
    cells = sample.filter(pa.array(~is_missing(sample)))
    if not len(cells):
        return "empty"
    is_number = ~np.isnan(read_numbers(cells))
    written = split_dates(cells, order)
    dated = written.readable & written.has_date
    if mostly(is_number):
        compact = matching(cells, r"[0-9]{8}(?:[0-9]{4}|[0-9]{6}(?:[.,][0-9]*)?|\.0)?")
        compact &= (
            (written.year >= 1000) & (written.year <= 2200) & (written.month <= 12) & (written.day <= 31)
        )
        compact &= (written.hour <= 24) & (written.minute <= 60) & (written.second <= 60)
        if role == "date":
            compact |= (
                matching(cells, "[0-9]{6}")
                & (written.month >= 1)
                & (written.month <= 12)
                & ~mostly(matching(cells, "7[0-4][0-9]{4}") & (written.year > 31))
            )
        if (dated & compact).mean() < 0.9:
            return "number"
    if mostly(dated):
        midnight = (written.hour <= 0) & (written.minute <= 0) & (written.second <= 0)
        day_zero = np.isin(written.year, (1899, 1900, 1904)) & (np.ptp(written.day[dated]) == 0)
        if role == "time" and day_zero[dated].all() and np.isin(written.day[dated], (1, 30, 31)).all():
            return "clock"
        return "date" if midnight[dated].all() else "datetime"
    return "clock" if mostly(written.readable) else "text"
