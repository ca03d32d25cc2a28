"""Reads a text table, plain or gzip, in blocks and within limits."""

import gzip
import io
import re
import warnings
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.core import BoolArray, FloatArray, IntArray, QuakelensError
from analytics.forecast.grid import MOST_CELLS

LARGEST_TEXT_BYTES = 2**30
_BLOCK_BYTES = 2**23
_MOST_COLUMNS = 50
_CONTENT_LINE = re.compile(rb"^[ \t]*[^#\s].*$", re.MULTILINE)
_NOT_TEXT = {b"PK\x03\x04": "a zip archive or a workbook", b"%PDF": "a PDF", b"\x89PNG": "a picture"}
_MICRODEGREES = 1_000_000


@dataclass(frozen=True)
class TextTable:
    path: Path
    first_line: str
    """The first that is neither blank nor a comment."""
    separator: str

    @classmethod
    def at(cls, path: Path) -> Self:
        first = next(_text_blocks(path), None)
        if first is None:
            raise QuakelensError("The forecast file is empty.")
        line = first.split(b"\n", 1)[0].decode(errors="replace").strip()
        return cls(
            path, line, next((mark for mark in ";," if mark in line), "\t" if _tabbed(line) else r"\s+")
        )

    @property
    def headers(self) -> list[str]:
        return [
            name.strip(' "') for name in re.split(self.separator, self.first_line, maxsplit=_MOST_COLUMNS)
        ]

    def blocks(self, names: Sequence[str], most_rows: int, has_header: bool = True) -> Iterator[pd.DataFrame]:
        """The rows under these column names, indexed from 0 through the whole file."""
        if len(names) > _MOST_COLUMNS:
            raise QuakelensError(f"The forecast file has more than {_MOST_COLUMNS} columns.")
        done = 0
        for number, text in enumerate(_text_blocks(self.path)):
            block = self._parsed(text.partition(b"\n")[2] if has_header and not number else text, len(names))
            block.columns, block.index = pd.Index(names), pd.RangeIndex(done, done + len(block))
            done += len(block)
            if done > most_rows:
                raise QuakelensError(
                    f"The forecast file has more than {most_rows:,} rows, the most of its kind."
                )
            if len(block):
                yield block.loc[:, ~block.columns.duplicated()]
        if not done:
            raise QuakelensError("The forecast file has a header but no rows.")

    def _parsed(self, text: bytes, columns: int) -> pd.DataFrame:
        # A short row is padded to the header's width, so that a block of them could fill the memory.
        if text.count(b"\n") * columns > 2 * _BLOCK_BYTES:
            raise QuakelensError(f"Most rows of the forecast file have fewer than its {columns} values.")
        try:
            with warnings.catch_warnings(action="error", category=pd.errors.ParserWarning):
                return pd.read_csv(
                    io.BytesIO(text.replace(b",", b".") if self.separator == ";" else text),
                    sep=self.separator,
                    names=range(columns),
                    index_col=False,
                    comment="#",
                    skipinitialspace=True,
                    encoding_errors="replace",
                    low_memory=False,
                )
        except (pd.errors.ParserError, pd.errors.ParserWarning):
            raise QuakelensError(
                f"A row of the forecast file has more values than the {columns} of its first line, or an "
                "unclosed quotation mark."
            ) from None


def numbers(block: pd.DataFrame, name: str, lowest: float, highest: float) -> FloatArray:
    """A column that must hold a number within these limits in every row."""
    values = pd.to_numeric(block[name], errors="coerce").to_numpy(dtype=float)
    require(block, name, (values >= lowest) & (values <= highest), f"a number from {lowest:g} to {highest:g}")
    return values


def require(block: pd.DataFrame, name: str, is_good: BoolArray, expected: str) -> None:
    if not is_good.all():
        row = block.index[is_good.argmin()]
        found = "missing" if pd.isna(block[name][row]) else repr(str(block[name][row])[:40])
        raise QuakelensError(
            f"In row {row + 1:,} of the forecast file, {name} is {found}; expected {expected}."
        )


class CellNumbers:
    """Numbers the cells as they appear, so that a row need not keep its coordinates."""

    def __init__(self) -> None:
        self._keys = pd.Index([], dtype=np.int64)

    def of(self, longitude: FloatArray, latitude: FloatArray) -> NDArray[Any]:
        east, north = (np.rint(x * _MICRODEGREES).astype(np.int64) for x in (longitude, latitude + 90))
        keys: IntArray = east % (360 * _MICRODEGREES) << 32 | north
        self._keys = self._keys.append(pd.Index(pd.unique(keys[self._keys.get_indexer(keys) < 0])))
        if len(self._keys) > MOST_CELLS:
            raise QuakelensError(
                f"The forecast has more than {MOST_CELLS:,} cells, the most that can be read."
            )
        return self._keys.get_indexer(keys).astype(np.int32)

    def centres(self) -> tuple[FloatArray, FloatArray]:
        keys = self._keys.to_numpy()
        return (keys >> 32) / _MICRODEGREES, (keys & 0xFFFFFFFF) / _MICRODEGREES - 90


def _tabbed(line: str) -> bool:
    """Tabs alone divide a table with a header, whose dates may hold spaces."""
    return "\t" in line and line[:1].isalpha()


def _text_blocks(path: Path) -> Iterator[bytes]:
    """Whole lines, a few megabytes at a time, from the first line with content on."""
    with path.open("rb") as file:
        is_gzip = file.read(2) == b"\x1f\x8b"
    size, rest, has_begun = 0, b"", False
    try:
        with gzip.open(path) if is_gzip else path.open("rb") as stream:
            while (fresh := stream.read(_BLOCK_BYTES)) or rest:
                if not size:
                    _check_is_text(fresh)
                size += len(fresh)
                if size > LARGEST_TEXT_BYTES:
                    raise QuakelensError(
                        f"The forecast file holds over {LARGEST_TEXT_BYTES // 2**20:,} MB of text, the most "
                        "that can be read."
                    )
                text = (
                    (rest + fresh).removeprefix(b"\xef\xbb\xbf").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
                )
                text, _, rest = text.rpartition(b"\n") if fresh else (text, b"", b"")
                if len(rest) > _BLOCK_BYTES // 8:
                    raise QuakelensError(
                        "The forecast file has a line of over a megabyte; it is not a table."
                    )
                if has_begun:
                    yield text
                elif content := _CONTENT_LINE.search(text):
                    has_begun = True
                    yield text[content.start() :]
    except (OSError, EOFError, zlib.error):
        raise QuakelensError("The forecast file is damaged or cut short, and cannot be unpacked.") from None


def _check_is_text(start: bytes) -> None:
    found = next((name for magic, name in _NOT_TEXT.items() if start.startswith(magic)), None)
    if found or b"\0" in start[:4096]:
        raise QuakelensError(
            f"This is {found or 'binary or UTF-16 data'}; a forecast is a table in UTF-8 text, plain or gzip."
        )
