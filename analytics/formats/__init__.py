"""Catalog files, behind one `read_catalog`. The format is told by content, never by the file's name."""

import re
from os import PathLike
from pathlib import Path
from typing import Any

from analytics.catalog import Catalog
from analytics.catalog.bundled import GCMT, global_cmt
from analytics.core import QuakelensError
from analytics.formats import limits
from analytics.formats.archives import EXPECTED, head_of, refuse_foreign, unpacked
from analytics.formats.delimited import preformatted_text, read_table
from analytics.formats.encoding import as_utf8, marked_encoding
from analytics.formats.events import read_events
from analytics.formats.excel import read_workbook
from analytics.formats.geojson import is_json, read_json
from analytics.formats.isf import is_isf, read_isf
from analytics.formats.jma import is_jma, read_jma
from analytics.formats.ndk import is_ndk, read_ndk
from analytics.formats.nordic import is_nordic, read_nordic
from analytics.formats.parquet import read_parquet
from analytics.formats.quakeml import read_quakeml
from analytics.formats.reading import Reading, ReadOptions
from analytics.formats.table import Table

_TEXT_FORMATS = (
    (is_json, read_json),
    (is_ndk, read_ndk),
    (is_jma, read_jma),
    (is_nordic, read_nordic),
    (is_isf, read_isf),
)
_HEAD_BYTES = 2**14


def read_catalog(source: str | PathLike[str], /, **options: Any) -> Catalog:
    """Open a catalog file, or the bundled catalog `gcmt`. Options are named as the command's flags are."""
    parsed = ReadOptions.parse(options)
    return global_cmt() if source == GCMT else read_file(Path(source), parsed).catalog


def read_file(path: Path, options: ReadOptions, name: str | None = None) -> Reading:
    """A catalog and how it was read. Raises UnclearFileError where an option would let the file be read."""
    name = name or path.name
    notes: list[str] = []
    try:
        if not path.is_file():
            raise QuakelensError("It is a folder." if path.is_dir() else "There is no such file.")
        limits.check_size(path.stat().st_size)
        with unpacked(path, options.sheet, notes) as content:
            table = _read_table(content, options)
        table.notes[:0] = notes
        return read_events(table, options, name)
    except OSError as error:
        raise QuakelensError(f"{name} cannot be read. {error.strerror or error}.") from None
    except QuakelensError as error:
        error.args = (f"{name} cannot be read. {error}",)
        raise


def _read_table(path: Path, options: ReadOptions) -> Table:
    head = head_of(path, _HEAD_BYTES)
    refuse_foreign(head)
    if head.startswith(b"PAR1"):
        return read_parquet(path)
    if head.startswith(b"PK\x03\x04"):
        return read_workbook(path, options.sheet)
    start = head.decode(marked_encoding(head) or "utf-8", "replace").lstrip("\ufeff \t\r\n")
    is_page = bool(re.search(r"<(!doctype html|html|pre)\b", start[:1000], re.IGNORECASE)) and start[0] == "<"
    if not is_page and re.match(r"<(\?xml|!--|!DOCTYPE|[\w:]+\s+xmlns|(\w+:)?quakeml)", start):
        return read_quakeml(path, marked_encoding(head) or options.encoding)
    text, inferred = as_utf8(path.read_bytes(), options.encoding)
    table = _read_text(preformatted_text(text) if is_page else text)
    if inferred == "utf-8":
        table.notes.append(
            "Some bytes are not valid UTF-8, and were read as cp1252; --encoding changes this."
        )
    elif inferred:
        table.notes.append(f"The text was read in the code page {inferred}; --encoding changes this.")
    return table


def _read_text(text: bytes) -> Table:
    if not text or text.isspace():
        raise QuakelensError(f"It is empty. {EXPECTED}")
    head = text[:_HEAD_BYTES].decode(errors="ignore")
    return next((read for detect, read in _TEXT_FORMATS if detect(head)), read_table)(text)
