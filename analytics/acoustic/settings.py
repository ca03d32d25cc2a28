from typing import Literal

from analytics.core import Duration, Settings, setting

Timing = Literal["separate", "continuous", "parallel", "named"]


class HitSettings(Settings):
    threshold: float | None = setting(
        None,
        "Threshold",
        "The level, in the file's units, at which a hit starts. Eight times the noise if left empty.",
        ge=1e-30,
        le=1e30,
    )
    dead_time: Duration = setting(
        Duration(1_000), "Dead time", "How long the signal must stay under the threshold for a hit to end."
    )
    sample_rate: float | None = setting(
        None,
        "Sampling rate",
        "Samples a second. Needed for files that do not state it; it overrides those that do.",
        unit="Hz",
        unset="the file's",
        ge=1e-3,
        le=1e11,
    )
    channel: int = setting(1, "Channel", "Which channel of each file to use.", step=1, ge=1, le=65_536)
    timing: Timing | None = setting(
        None,
        "The files are",
        "How several files lie in time: separate records one after another, pieces of one continuous "
        "recording, parallel ones on one clock, or named by their start.",
        option_labels={
            "separate": "Records, one after another",
            "continuous": "Pieces of one recording",
            "parallel": "On one clock, as sensors",
            "named": "Named by their start time",
        },
    )
