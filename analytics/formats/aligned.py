"""Tables whose columns are set off by blanks.

A blank cell leaves no trace among the words of a row, and a place name makes several. So rows with unequal
numbers of words are cut by position, if they are aligned.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from analytics.formats import limits
from analytics.formats.cells import Rows
from analytics.formats.headers import Header
from analytics.formats.kinds import Kind, kind_of
from analytics.formats.layout import Layout, is_value
from analytics.formats.table import Table, matching, mostly, spread

_FORMAT = "a table of aligned columns"
_NUMERIC_ROLES = ("latitude", "longitude", "depth", "class", "moment", "year", "minute", "second")
_WIDEST = 400
_SAMPLE_ROWS = 20_000
_NUMBER = r"[-+]?[0-9]+[.,:/0-9-]*"


@dataclass(frozen=True)
class _Name:
    text: str
    start: int
    stop: int


def read_aligned(rows: Rows, layout: Layout) -> Table:
    namings = list(_namings(layout.header_lines))
    if layout.width == 1:
        header = layout.header_lines[0].strip("#%! \t") if namings else ""
        return Table("a single column", [header], rows.columns([rows.cells]), rows.lines)
    readers = (_by_words, _by_position) if np.all(rows.cells == layout.width) else (_by_position, _by_words)
    for candidates in (namings, []):
        for reader in readers:
            if (table := reader(rows, layout, candidates)) is not None:
                table.separator = " "
                return table
    raise AssertionError("Words can always be read without names.")


def _namings(lines: list[str]) -> Iterator[list[_Name]]:
    """Ways to cut the header into names, which may themselves hold spaces."""
    if not lines:
        return
    line = re.sub(r"^\s*[#%!/]+", lambda marks: " " * len(marks[0]), lines[0].expandtabs())
    units = [unit for below in lines[1:] for unit in re.finditer(r"\S*\w\S*", below.expandtabs())]
    word = r'(?:"[^"]*"|[^\s(\[]+|(?=[(\[]))(?:\s?[(\[][^)\]]*[)\]]\S*)*'
    phrase = rf"(?:(?i:origin|event|date|olu[sş]|deprem|fecha) (?=(?i:time|id|type|date|tarihi|zaman|kodu|hora)))?{word}"
    phrase += r"(?: (?i:type|error|err|name|utc|gmt|local|km|км)\b)?"
    for pattern in (word, r"\S+(?: \S+)*", phrase, r"\S+"):
        names = [
            _Name(found[0].strip('"'), *found.span()) for found in re.finditer(pattern, line) if found[0]
        ]
        for unit in units:
            if names:
                at = min(
                    range(len(names)), key=lambda i: abs(sum(unit.span()) - names[i].start - names[i].stop)
                )
                names[at] = _Name(
                    f"{names[at].text} ({unit[0].strip('()[]')})", names[at].start, names[at].stop
                )
        yield names


def _by_words(rows: Rows, layout: Layout, namings: list[list[_Name]]) -> Table | None:
    width = layout.width
    typical = rows.take(rows.cells == width)
    samples = typical.take(slice(300)).columns([1] * width)
    kinds = [kind_of(sample) for sample in samples]
    if namings:
        fitted = next(((names, spans) for names in namings if (spans := _spans(names, samples, kinds))), None)
        if fitted is None:
            return None
        headers, spans = [name.text for name in fitted[0]][: len(fitted[1])], fitted[1]
    else:
        words = len(kinds) - next((i for i, kind in enumerate(reversed(kinds)) if kind != "text"), len(kinds))
        words = min(words + 1, width)
        headers, spans = [""] * words, [1] * (words - 1) + [width - words + 1]
    elastic = _elastic(headers, kinds[-1])
    surplus = rows.cells - width
    ragged = surplus != 0 if elastic is None else surplus + spans[elastic] < 0
    taken: list = list(spans)
    at = len(spans) - 1 if elastic is None else elastic
    taken[at] = np.maximum(spans[at] + surplus, 1 if elastic is None else 0)
    faults = [(ragged, "more or fewer cells than the table has columns")]
    return Table(_FORMAT, headers, rows.columns(taken), rows.lines, faults=faults)


def _elastic(headers: list[str], last_kind: Kind) -> int | None:
    """The column of free text, which takes the surplus words."""
    roles = [Header.of(name).role for name in headers]
    if "place" in roles:
        return roles.index("place")
    return (
        len(headers) - 1
        if last_kind in ("text", "empty") and roles[-1] not in (*_NUMERIC_ROLES, "magnitude")
        else None
    )


def _spans(names: list[_Name], samples: list[pa.Array], kinds: list[Kind]) -> list[int] | None:
    """How many of the columns each name covers, or None if the names do not suit the columns."""
    roles = [Header.of(name.text).role for name in names]
    spans: list[int] = []
    for position, role in enumerate(roles):
        at = sum(spans)
        spare = len(kinds) - at - (len(roles) - position)
        if at == len(kinds):
            return (
                None
                if {*_NUMERIC_ROLES, "magnitude", "time", "date"}.intersection(roles[position:])
                else spans
            )
        span = 1
        if role in ("date", "time") and spare > 0:
            clock_follows = role == "date" and roles[position + 1 : position + 2] in (["time"], ["hour"])
            span = _time_span(samples[at : at + min(spare + 1, 7)], clock_follows)
        elif role in ("latitude", "longitude") and spare > 0 and matching(samples[at + 1], "[nsew]").all():
            span = 2
        elif role == "place" or (position == len(roles) - 1 and kinds[at] == "text"):
            span = max(spare, 0) + 1
        is_size = role == "magnitude" and "magnitude" not in roles[:position]
        if (role in _NUMERIC_ROLES or is_size) and not (
            kinds[at] in ("number", "empty") or mostly(matching(samples[at], r"-?[0-9.,°'\"]+[nsew]?"))
        ):
            return None
        spans.append(span)
    return spans if sum(spans) == len(kinds) else None


def _time_span(samples: list[pa.Array], clock_follows: bool) -> int:
    """The most columns that together read as a date or time, such as 2021 JAN 1, or 00 38 24.3."""
    for span in range(len(samples), 1, -1):
        joined = pc.binary_join_element_wise(*samples[:span], " ")
        kind = kind_of(joined)
        last_is_hour = matching(samples[span - 1], "[0-9]{1,2}[.,][0-9]{2}").all() and span in (2, 4)
        if kind in (("date",) if clock_follows else ("datetime", "clock", "date")) and not last_is_hour:
            if not (clock_follows and span not in (1, 3)):
                return span
    return 1


def _by_position(rows: Rows, layout: Layout, namings: list[list[_Name]]) -> Table | None:
    sample = [rows.line(row) for row in spread(len(rows), _SAMPLE_ROWS)]
    least = max(1, sum(map(is_value, layout.cells[layout.data_rows[0]])) // 2) if layout.data_rows else 1
    sample = [line for line in sample if len(re.findall(r"(?<!\S)[-+]?\d", line)) >= least]
    if not sample or any("\t" in line or '"' in line or len(line) > _WIDEST for line in sample):
        return None
    letters = np.array(sample).view(np.uint32).reshape(len(sample), -1)
    edges = np.flatnonzero(np.diff((letters > ord(" ")).any(axis=0), prepend=False, append=False))
    fields = _merge_words([(int(start), int(stop)) for start, stop in edges.reshape(-1, 2)], sample, namings)
    samples = _cut(pa.array(sample).take(spread(len(sample), 2000)), fields)
    if any(matching(cells, rf"{_NUMBER}(?:\s+{_NUMBER})+(?:\s.*)?").any() for cells in samples):
        return None
    limits.check_shape(len(rows), len(fields))
    headers = [""] * len(fields)
    if namings:
        kinds = [kind_of(cells) for cells in samples]
        named = next(filter(None, (_name_fields(names, fields, samples, kinds) for names in namings)), None)
        if named is None:
            return None
        headers, fields = named
    lines = (
        pc.split_pattern(pa.array([rows.text], pa.binary()).cast(pa.string()), "\n")
        .flatten()
        .take(rows.lines - 1)
    )
    straddling = np.zeros(len(rows), bool)
    for _, stop in fields[:-1]:
        straddling |= matching(pc.utf8_slice_codeunits(lines, stop - 1, stop + 1), r"\S\S")
    faults = [(straddling, "cells that are out of line with the columns")]
    return Table(_FORMAT, headers, _cut(lines, fields), rows.lines, faults=faults)


def _cut(lines: pa.Array, fields: list[tuple[int, int]]) -> list[pa.Array]:
    """Each column starts where the one before it stops, as numbers grow to the left."""
    stops = [stop for _, stop in fields[:-1]]
    bounds = zip([0, *stops], [*stops, limits.MOST_RECORD_BYTES], strict=True)
    return [pc.utf8_trim_whitespace(pc.utf8_slice_codeunits(lines, *pair)) for pair in bounds]


def _merge_words(
    fields: list[tuple[int, int]], lines: list[str], namings: list[list[_Name]]
) -> list[tuple[int, int]]:
    """Joins the words of a place name that by chance have their gaps in line, unless a name heads the second."""
    merged = fields[:1]
    for start, stop in fields[1:]:
        before = merged[-1]
        is_headed = any(
            name.start < stop and name.stop > start >= name.start - 1
            for names in namings[:1]
            for name in names
        )
        wordy = all(
            any(re.search(r"[^\W\d]{3}", line[a:b]) for line in lines[:500])
            for a, b in (before, (start, stop))
        )
        if wordy and start - before[1] == 1 and not is_headed:
            merged[-1] = (before[0], stop)
        else:
            merged.append((start, stop))
    return merged


def _name_fields(
    names: list[_Name], fields: list[tuple[int, int]], samples: list[pa.Array], kinds: list[Kind]
) -> tuple[list[str], list[tuple[int, int]]] | None:
    """By position if every column of numbers stands under one name, else by count."""
    under = [[name for name in names if name.start < stop and name.stop > start] for start, stop in fields]
    is_placed = all(len(found) == 1 for found, kind in zip(under, kinds, strict=True) if kind != "text")
    firsts = [found[0] for found in under if found]
    if is_placed and len(set(firsts)) == len(firsts) and len(names) != len(fields):
        return [" ".join(name.text for name in found) for found in under], fields
    if (spans := _spans(names, samples, kinds)) is None:
        return None
    ends = np.cumsum(spans)
    joined = [(fields[end - span][0], fields[end - 1][1]) for span, end in zip(spans, ends, strict=True)]
    return [name.text for name in names][: len(spans)], joined
