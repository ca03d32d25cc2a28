"""A short piece of one recording with its hits, on which to set the threshold and the dead time."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from analytics.acoustic.detector import Detector, Hits
from analytics.acoustic.recordings import open_recordings
from analytics.acoustic.settings import HitSettings
from analytics.acoustic.signal import centred_blocks, choose_settings, dead_samples, sampling_rate
from analytics.core import Duration, FloatArray, QuakelensError, Settings, setting
from analytics.core.times import spoken_duration

MOST_SAMPLES = 2_000_000


class Excerpt(Settings):
    record: int = setting(1, "File number", "Which file to show, in order of name.", step=1, ge=1, le=100_000)
    skip: Duration = setting(Duration(0), "From", "Where in that file the preview starts.")
    length: Duration | None = setting(
        None, "Length", f"How much to show: at most {MOST_SAMPLES:,} samples.", unset="the most"
    )


@dataclass(frozen=True)
class HitPreview:
    """`hits` count samples from the start of `signal`, which is `first_sample` of its file."""

    file: str
    files: int
    signal: FloatArray
    first_sample: int
    rate_hz: float
    hits: Hits
    settings: HitSettings
    notes: tuple[str, ...]

    def finding(self) -> str:
        count = {0: "No hits", 1: "1 hit"}.get(self.hits.size, f"{self.hits.size:,} hits")
        length = spoken_duration(1e6 * self.signal.size / self.rate_hz)
        first = (
            f"; the first starts at sample {self.first_sample + self.hits['first'][0]:,}"
            if self.hits.size
            else ""
        )
        return (
            f"{count} in these {length} of {self.file}, at a threshold of {self.settings.threshold:g}{first}."
        )


def preview_hits(path: Path, name: str, settings: HitSettings, excerpt: Excerpt) -> HitPreview:
    with open_recordings(path, name) as recordings:
        if excerpt.record > len(recordings):
            raise QuakelensError(f"There is no file {excerpt.record}; {name} holds {len(recordings):,}.")
        settings, notes = choose_settings(recordings, settings)
        recording = recordings[excerpt.record - 1]
        with recording.open(settings.channel) as (waveform, _):
            rate_hz = sampling_rate(waveform, settings)
            first = round(excerpt.skip.seconds * rate_hz)
            wanted = round(excerpt.length.seconds * rate_hz) if excerpt.length else MOST_SAMPLES
            end = first + min(max(wanted, 2), MOST_SAMPLES)
            parts, passed = [np.empty(0)], 0
            for block in centred_blocks(waveform):
                if passed + block.size > first:
                    parts.append(block[max(first - passed, 0) : end - passed])
                passed += block.size
                if passed >= end:
                    break
    signal = np.concatenate(parts)
    if not signal.size:
        length = spoken_duration(1e6 * passed / rate_hz)
        raise QuakelensError(f"{recording.name} is only {length} long; start the preview earlier.")
    assert settings.threshold
    detector = Detector(settings.threshold, dead_samples(settings, rate_hz))
    detector.feed(signal)
    return HitPreview(
        recording.name, len(recordings), signal, first, rate_hz, detector.hits(), settings, tuple(notes)
    )
