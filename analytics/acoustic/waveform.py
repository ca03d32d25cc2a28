"""One channel of one file, read a block at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

import numpy as np

from analytics.core import FloatArray, QuakelensError

BLOCK_BYTES = 2**21


@dataclass(frozen=True)
class Waveform:
    """`blocks` can be gone through once, while the file is open. `rate_hz` is None if the file has none."""

    blocks: Iterator[FloatArray]
    channels: int
    rate_hz: float | None = None
    start_s: float | None = None
    """Where the file's own time column starts."""


def check_channel(channel: int, channels: int) -> None:
    if channel > channels:
        raise QuakelensError(f"there is no channel {channel}; it has {channels}")


def frame_blocks(stream: IO[bytes], frame_bytes: int, total_bytes: int) -> Iterator[bytes]:
    """Whole frames, up to `total_bytes` or the end of a file that was cut short."""
    block_bytes = max(1, BLOCK_BYTES // frame_bytes) * frame_bytes
    while total_bytes > 0 and len(block := stream.read(min(block_bytes, total_bytes))) >= frame_bytes:
        total_bytes -= len(block)
        yield block[: len(block) - len(block) % frame_bytes]


def channel_samples(block: bytes, dtype: np.dtype[np.generic], channel: int, channels: int) -> FloatArray:
    return np.frombuffer(block, dtype)[channel - 1 :: channels].astype(np.float64)
