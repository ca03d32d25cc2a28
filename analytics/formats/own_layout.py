"""What the writers and the readers agree on, so that an export reads back as the same events."""

import numpy as np

from analytics.core import FloatArray

PARQUET_KEY = b"quakelens"
PARQUET_VERSION = 1
XML_NAMESPACE = "urn:quakelens:export:1"

TIME, RELATIVE_TIME = "time", "time_s"
DEPTH, STATED_DEPTH = "depth_km", "depth_below_sea_level_km"
MAGNITUDE, CLASS = "magnitude", "energy_class"
LEADING_HEADERS = (
    (TIME, RELATIVE_TIME),
    ("latitude",),
    ("longitude",),
    (DEPTH, STATED_DEPTH),
    (MAGNITUDE, CLASS),
)
UNDERSTOOD_DETAILS = ("event_id", "event_type", "magnitude_type", "place")

# A spreadsheet runs a cell that starts like this, unless an apostrophe comes first. Apostrophes already
# there get one more, so that taking one off always restores the text.
FORMULA_START = r"'*(?:\s*[=+\-@]|[\t\r])"


def look_like_heights(depth_km: FloatArray) -> bool:
    """True if none is positive, or if nearly all are negative and some higher than any mountain."""
    below, above = np.count_nonzero(depth_km > 0), np.count_nonzero(depth_km < 0)
    return bool(above and (not below or (above > 4 * below and np.nanmin(depth_km) < -9)))
