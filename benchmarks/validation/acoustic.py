"""Hits found in laboratory recordings, beside the instrument's own trigger."""

from analytics.acoustic.hits import find_hits
from analytics.acoustic.settings import HitSettings
from analytics.core import Column, Table
from benchmarks.validation.section import Section, reference_file

_TRIGGER_SAMPLE = 500
_THRESHOLD_COUNTS = 33


def sections() -> list[Section]:
    rows = []
    for channel in range(1, 5):
        if path := reference_file(f"acoustic/steel_plate_channel{channel}.wav"):
            hits = find_hits(path, HitSettings(threshold=_THRESHOLD_COUNTS))[0].details
            first = hits.iloc[0]
            rows.append((channel, 1, len(hits), _TRIGGER_SAMPLE, first["sample"], first["amplitude"]))
    labels = ("Channel", "Hits recorded", "Hits found", "Trigger sample", "Our first sample")
    columns = [*(Column(label, "d") for label in labels), Column("Amplitude, counts", ",.0f")]
    explanation = (
        "Vallen Systeme's steel-plate recordings (5 MHz, from pyVallenAE), at the instrument's threshold of "
        f"{_THRESHOLD_COUNTS} counts and our default dead time. On channel 1, sample 500 holds 32 counts, so "
        "the first to reach the threshold is the next."
        if rows
        else "Not checked: the steel-plate recordings were not at hand."
    )
    return [
        Section(Table("Acoustic emission: hits in the steel-plate recordings", columns, rows), explanation)
    ]
