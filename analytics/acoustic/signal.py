"""A recording's signal about its baseline, and the settings that can be chosen from it."""

import re
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from pathlib import PurePosixPath

import numpy as np

from analytics.acoustic.detector import NOISE_FACTOR, suggested_threshold
from analytics.acoustic.recordings import Recording
from analytics.acoustic.settings import HitSettings, Timing
from analytics.acoustic.waveform import Waveform
from analytics.core import SECOND_US, FloatArray, QuakelensError

_FILES_LOOKED_AT = 8
_SENSOR_NUMBER = re.compile(r"(?<![a-z])(ch|chan|channel|sensor|kanal|канал)[\s_-]*\d+", re.IGNORECASE)
_STAMP = re.compile(r"(?<!\d)((?:19|20)\d\d)" + r"\D?(\d\d)" * 5 + r"(?:[._-]?(\d{1,9}))?(?!\d)")
_TIMING_NOTES: dict[Timing, str] = {
    "separate": "The files were laid end to end in order of name, and a hit ends with its file. If the "
    "recorder paused between them, the intervals across files are too short.",
    "continuous": "The files were joined, in order of name, into one recording.",
    "parallel": "The files were put on one clock, so a source that several sensors heard gives several hits.",
    "named": "Each file starts at the time in its name.",
}


def centred_blocks(waveform: Waveform) -> Iterator[FloatArray]:
    """The signal less its baseline, which is the median of the first block. Gaps count as silence."""
    baseline = None
    for block in waveform.blocks:
        known = np.isfinite(block)
        if baseline is None and known.any():
            baseline = np.median(block[known])
        centred = block - (baseline or 0.0)
        centred[~known] = 0.0
        yield centred


def sampling_rate(waveform: Waveform, settings: HitSettings) -> float:
    rate_hz = settings.sample_rate or waveform.rate_hz
    if not rate_hz:
        raise QuakelensError("it does not state its sampling rate, so give one (sample-rate)")
    return float(rate_hz)


def dead_samples(settings: HitSettings, rate_hz: float) -> int:
    return min(round(settings.dead_time.seconds * rate_hz), 2**62)


def choose_settings(recordings: Sequence[Recording], settings: HitSettings) -> tuple[HitSettings, list[str]]:
    """Fill in the threshold and the timing from the first few files, and say what was chosen."""
    levels, starts = [], set()
    for recording in recordings[:_FILES_LOOKED_AT]:
        with recording.open(settings.channel) as (waveform, _):
            starts.add(waveform.start_s)
            if settings.threshold is None and (block := next(centred_blocks(waveform), None)) is not None:
                levels.append(suggested_threshold(block))
    notes = []
    if waveform.channels > 1:
        notes.append(f"Channel {settings.channel} of {waveform.channels} was used.")
    threshold = settings.threshold or max(levels, default=0.0)
    if not threshold:
        raise QuakelensError("The recording starts in silence, so a threshold must be given.")
    if settings.threshold is None:
        notes.append(
            f"The threshold was chosen as {threshold:g}: {NOISE_FACTOR} times the RMS of the quietest "
            "stretch, or 1% of the peak where there is no noise."
        )
    names = [recording.name for recording in recordings]
    has_own_clock = None not in starts and len(starts) == len(names[:_FILES_LOOKED_AT])
    timing = settings.timing or _likely_timing(names, has_own_clock)
    if len(recordings) > 1 or timing == "named":
        notes.append(_TIMING_NOTES[timing])
    return settings.resolved(threshold=threshold, timing=timing), notes


def _likely_timing(names: list[str], has_own_clock: bool) -> Timing:
    if has_own_clock or len({_SENSOR_NUMBER.sub("", name) for name in names}) == 1:
        return "parallel"
    return "named" if all(_stamp_us(name) is not None for name in names) else "separate"


def named_starts_us(names: Sequence[str]) -> tuple[list[int], bool]:
    """Each file's start, and whether these are dates: 20240131_120501.25, or else a number of seconds."""
    stamps = [stamp for name in names if (stamp := _stamp_us(name)) is not None]
    if len(stamps) == len(names):
        return stamps, True
    starts = []
    for name in names:
        numbers = re.findall(r"\d+(?:\.\d+)?", _SENSOR_NUMBER.sub("", PurePosixPath(name).stem))
        if not numbers or float(numbers[-1]) > 1e11:
            raise QuakelensError(
                f"{name} has no start time in its name, such as 20240131_120501.25 or, in seconds, 12.5."
            )
        starts.append(round(float(numbers[-1]) * SECOND_US))
    return starts, False


def _stamp_us(name: str) -> int | None:
    match = _STAMP.search(PurePosixPath(name).stem)
    if not match:
        return None
    try:
        moment = datetime.strptime("".join(match.groups()[:6]), "%Y%m%d%H%M%S").replace(tzinfo=UTC)
    except ValueError:
        return None
    seconds = (moment - datetime.fromtimestamp(0, UTC)) // timedelta(seconds=1)
    return seconds * SECOND_US + int((match[7] or "").ljust(6, "0")[:6])
