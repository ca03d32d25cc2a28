"""NumPy arrays of numbers. In one of two dimensions, the longer is time and the shorter the channels."""

import io
from tokenize import TokenError
from typing import IO

import numpy as np

from analytics.acoustic.waveform import Waveform, channel_samples, check_channel, frame_blocks
from analytics.core import QuakelensError

_MOST_CHANNELS = 65_536


def is_npy(head: bytes) -> bool:
    return head.startswith(b"\x93NUMPY")


def open_npy(stream: IO[bytes], channel: int) -> Waveform:
    npy = np.lib.format
    try:
        is_first_version = npy.read_magic(stream) == (1, 0)
        read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
        shape, fortran_order, dtype = read_header(stream)
    except (ValueError, TypeError, SyntaxError, TokenError):
        raise QuakelensError("its NPY header is damaged") from None
    if dtype.kind not in "iuf" or len(shape) not in (1, 2) or min(shape) < 1:
        raise QuakelensError(f"it holds {dtype.name} in the shape {shape}, not one or two axes of numbers")
    # As stored: the second axis runs fastest.
    slow, fast = (shape[0], 1) if len(shape) == 1 else shape[:: -1 if fortran_order else 1]
    channels, length = sorted((slow, fast))
    if channels > _MOST_CHANNELS:
        raise QuakelensError(f"it has {channels:,} channels")
    check_channel(channel, channels)
    interleaved = channels if slow >= fast else 1
    if interleaved == 1:
        stream.seek((channel - 1) * length * dtype.itemsize, io.SEEK_CUR)
        channel = 1
    frame_bytes = interleaved * dtype.itemsize
    blocks = frame_blocks(stream, frame_bytes, length * frame_bytes)
    return Waveform((channel_samples(block, dtype, channel, interleaved) for block in blocks), channels)
