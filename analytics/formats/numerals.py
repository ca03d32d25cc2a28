"""Numbers as people write them: with decimal commas, thousands separators, units, or minutes of arc."""

import re
from collections.abc import Callable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from analytics.core import BoolArray, FloatArray
from analytics.formats.table import mask, matching
from analytics.formats.vocabulary import MAGNITUDE_SCALE, MISSING

PLAIN_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]{1,3})?"
_GROUPED = r"[-+]?[1-9][0-9]{{0,2}}(?:[{0}][0-9]{{3}})+(?:[{1}][0-9]*)?"
_SPACE_IN_NUMBER = re.compile(r"(?<=\d)[ '’\u202f\u2009](?=\d{3}(?!\d))")
_DECORATED = re.compile(
    rf"(?:(?:{MAGNITUDE_SCALE}|m|k)\s*[=:]?\s*|~)?\(?({PLAIN_NUMBER})\)?"
    rf"\s*(?:(?:±|\+/?-)\s*[\d.]+)?\s*[(\[]?(?:{MAGNITUDE_SCALE}|km|км|m|м|s|sec|[fgndr*?])?[)\]]?"
)
_PART = r"(\d{1,3}(?:\.\d*)?)"
_ANGLE = re.compile(rf"([-+]?)\s*{_PART}(?:[°ºd:\s]+{_PART}(?:['′’m:\s]+{_PART})?)?[°º'′’\"″”\s]*")
_HEMISPHERE = re.compile(r"[nsewo]|[сювз](?:\.?\s?[шд]\.?)?")
_LONGEST = 60


def read_numbers(cells: pa.Array, decimal_mark: str = "") -> FloatArray:
    """NaN where there is no number. `decimal_mark` is that of the table's other columns, if known."""
    return _read(cells, decimal_mark, _decorated_number)


def read_angles(cells: pa.Array) -> FloatArray:
    """Degrees, also from 41°05′24″N and the like; south and west are negative."""
    return _read(cells, "", _angle)


def is_missing(cells: pa.Array) -> BoolArray:
    return matching(cells, MISSING)


def decimal_mark_of(cells: pa.Array) -> str:
    """The mark that this column proves to be decimal: one not followed by exactly three digits."""
    for mark in ".,":
        if matching(cells, rf"[-+]?[0-9]+[{mark}](?:[0-9]{{1,2}}|[0-9]{{4,}})").any():
            return mark
    return ""


def _read(cells: pa.Array, decimal_mark: str, read_one: Callable[[str], float]) -> FloatArray:
    try:
        if decimal_mark == ",":
            raise pa.ArrowInvalid
        # Arrow is slow to fail on a long column.
        _cast(cells[:1000], pc.not_equal(cells[:1000], ""))
        values = _cast(cells, pc.not_equal(cells, ""))
    except pa.ArrowInvalid:
        cells = _with_decimal_points(cells, decimal_mark)
        is_plain = matching(cells, PLAIN_NUMBER)
        values = _cast(cells, pa.array(is_plain))
        rest = cells.filter(pa.array(~is_plain)).dictionary_encode()
        distinct = [
            read_one(_tidied(cell)) if len(cell) <= _LONGEST else np.nan
            for cell in rest.dictionary.to_pylist()
        ]
        values[~is_plain] = np.array(distinct, float)[rest.indices.to_numpy()]
    values[np.isinf(values)] = np.nan
    return values


def _cast(cells: pa.Array, where: pa.Array) -> FloatArray:
    numbers = pc.if_else(where, cells, pa.scalar(None, cells.type)).cast(pa.float64())
    return numbers.to_numpy(zero_copy_only=False, writable=True)


def _with_decimal_points(cells: pa.Array, decimal_mark: str) -> pa.Array:
    if not decimal_mark and not mask(pc.match_substring(cells, ",")).any():
        return cells
    decimal_mark = decimal_mark_of(cells) or decimal_mark
    for grouping, decimal in (",.", ".,"):
        grouped = matching(cells, _GROUPED.format(grouping, decimal))
        if grouped.any():
            # 12,500 alone is a decimal unless the table's other numbers show otherwise.
            if decimal_mark != decimal:
                grouped &= mask(pc.greater(pc.count_substring_regex(cells, "[.,]"), 1))
            cells = pc.if_else(pa.array(grouped), pc.replace_substring(cells, grouping, ""), cells)
    return pc.replace_substring(cells, ",", ".")


def _tidied(cell: str) -> str:
    return re.sub("[−–‐‑]", "-", cell).lower().lstrip("=").strip("'\" ")


def _decorated_number(cell: str) -> float:
    cell = re.sub(r"(?<=\d)d(?=[-+]\d)", "e", _SPACE_IN_NUMBER.sub("", cell))
    found = _DECORATED.fullmatch(cell)
    return float(found[1]) if found else np.nan


def _angle(cell: str) -> float:
    letters = _HEMISPHERE.findall(cell)
    found = _ANGLE.fullmatch(_HEMISPHERE.sub(" ", cell).strip())
    if not found or len(letters) > 1:
        return np.nan
    degrees, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
    if max(minutes, seconds) > 60 or (found[3] and degrees % 1):
        return np.nan
    # O is west in Spanish, French and Italian but east in German: it is left unread.
    if letters == ["o"]:
        return np.nan
    is_negative = found[1] == "-" or any(letter[0] in "swюз" for letter in letters)
    return round(degrees + minutes / 60 + seconds / 3600, 10) * (-1 if is_negative else 1)
