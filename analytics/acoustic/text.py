"""Waveforms as text: a row for each sample and a column for each channel, perhaps after a time column."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

import numpy as np
import pandas as pd

from analytics.acoustic.waveform import BLOCK_BYTES, Waveform, check_channel
from analytics.core import FloatArray, QuakelensError

_HEAD_BYTES = 2**18
_SPACES = r"\s+"
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE)
# No whole number is written -0 or 05, and no cell holds a space between two numbers.
_DECIMAL_COMMAS = re.compile(r"^\s*(-0,\d+|-?\d+,0\d+)\s*$|,\d+ +-?\d+,")
_TIME_UNIT = re.compile(r"[\s(\[_/,](ms|us|µs|μs|ns)\b", re.IGNORECASE)
_UNITS_S = {"ms": 1e-3, "us": 1e-6, "µs": 1e-6, "μs": 1e-6, "ns": 1e-9}
_COUNTER = re.compile(r"\W*(|n|no|i|index|samples?)\W*", re.IGNORECASE)


@dataclass(frozen=True)
class _Layout:
    separator: str
    lines_above: int
    header: list[str]
    rows: FloatArray
    """The first rows."""


def open_text(stream: IO[bytes], channel: int) -> Waveform:
    layout = _find_layout(stream.read(_HEAD_BYTES))
    stream.seek(0)
    first, columns = layout.rows[:, 0], layout.rows.shape[1]
    step = (first[-1] - first[0]) / (first.size - 1)
    steps = np.diff(first)
    has_axis = columns > 1 and step > 0 and steps.min() >= 0
    # Times are rounded as they are written, perhaps more coarsely than they are sampled.
    if has_axis and steps.max() > 1.5 * max(step, steps[steps > 0].min()):
        raise QuakelensError("the times in its first column are not evenly spaced")
    channels = columns - int(has_axis)
    check_channel(channel, channels)
    blocks = _blocks(stream, layout, channel - 1 + int(has_axis))
    title = layout.header[0] if layout.header else ""
    unit = _TIME_UNIT.search(title)
    if not has_axis or (step == 1 and _COUNTER.fullmatch(title)):
        return Waveform(blocks, channels)
    unit_s = _UNITS_S[unit[1].lower()] if unit else 1.0
    return Waveform(blocks, channels, float(f"{1 / (step * unit_s):.9g}"), float(first[0]) * unit_s)


def _find_layout(head: bytes) -> _Layout:
    lines = re.split(r"\r\n|\r|\n", head.decode("utf-8-sig", "replace"))
    if len(head) == _HEAD_BYTES:
        lines.pop()
    last = next((line.strip() for line in reversed(lines) if line.strip()), "")
    separator = next((mark for mark in ";\t," if mark in last), _SPACES)
    if separator == "," and any(map(_DECIMAL_COMMAS.search, lines[-200:])):
        separator = _SPACES

    def cells(line: str) -> list[str]:
        return [cell.strip(' "') for cell in re.split(separator, line.strip().rstrip(";,"))]

    columns = len(cells(last))
    rows: list[list[str]] = []
    above = 0
    for number, line in enumerate(lines):
        parts = cells(line)
        if len(parts) == columns and all(map(_NUMBER.fullmatch, parts)):
            rows.append(parts)
        elif line.strip() and len(rows) > 100:
            raise QuakelensError(f"line {number + 1} is not a row of numbers")
        elif line.strip():
            rows, above = [], number + 1
    if len(rows) < 2:
        raise QuakelensError("it is not a WAV file, an NPY file or a table of samples")
    values = np.array([[float(cell.replace(",", ".")) for cell in row] for row in rows])
    return _Layout(separator, above, cells(lines[above - 1]) if above else [], values)


def _blocks(stream: IO[bytes], layout: _Layout, column: int) -> Iterator[FloatArray]:
    text = io.TextIOWrapper(stream, "utf-8-sig", "replace")
    for _ in range(layout.lines_above):
        text.readline()
    while block := text.read(BLOCK_BYTES) + text.readline(_HEAD_BYTES):
        if not block.strip():
            continue
        table = io.StringIO(block if layout.separator == "," else block.replace(",", "."))
        try:
            frame = pd.read_csv(table, sep=layout.separator, header=None, usecols=[column], dtype=np.float64)
        except ValueError as error:
            raise QuakelensError(f"it has a row that is not numbers ({str(error)[:80]})") from None
        yield frame[column].to_numpy()
