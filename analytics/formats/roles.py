"""Decides what each column holds, from its name and its cells."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa

from analytics.core import FloatArray
from analytics.formats import own_layout as own
from analytics.formats.headers import Header
from analytics.formats.kinds import Kind, kind_of
from analytics.formats.numerals import is_missing, read_angles, read_numbers
from analytics.formats.reading import ReadOptions, UnclearFileError
from analytics.formats.table import Table, counted, listed, matching, mostly
from analytics.formats.unnamed import suggest_roles
from analytics.formats.vocabulary import MAGNITUDE_SCALE

SIZE_ROLES = ("magnitude", "class", "moment")
_PARTS = ("year", "month", "day", "hour", "minute", "second")
# Abbreviations that mean a part of the time only beside the other parts.
_SHORT_PARTS = {
    "year": ("y", "г", "a", "j"),
    "month": ("m", "mm", "mo", "mn", "me", "м", "мм"),
    "day": ("d", "д", "j", "t", "g", "date"),
    "hour": ("h", "ч"),
    "minute": ("m", "mm", "mn", "м", "мм"),
    "second": ("s", "с", "c", "сс"),
}
_SHORT_DEPTHS = ("h", "н", "z", "d", "km")


@dataclass
class _Column:
    table: Table
    index: int
    role: str
    header: Header
    date_order: str | None

    @cached_property
    def cells(self) -> pa.Array:
        sample = self.table.sample(self.index)
        return sample.filter(pa.array(~is_missing(sample)))

    @cached_property
    def kind(self) -> Kind:
        return kind_of(self.cells, self.role, self.date_order)

    @cached_property
    def numbers(self) -> FloatArray:
        return read_numbers(self.cells)

    @property
    def stem(self) -> str:
        return self.header.words[0] if self.header.words else ""

    @property
    def rank(self) -> tuple[bool, bool, int]:
        """Least is best: filled, fully understood, and in UTC rather than local time."""
        zone = 0 if self.header.utc_offset == 0 else 2 if "local" in self.header.units else 1
        return self.kind == "empty", not self.header.exact, zone


def assign_roles(table: Table, options: ReadOptions) -> list[str]:
    """One key of COLUMN_ROLES for each column. Several may be sizes: `sizes.py` picks among those."""
    width = len(table.columns)
    if options.columns:
        if any(role != "skip" for role in options.columns[width:]):
            raise UnclearFileError(
                f"--columns names {len(options.columns)} columns, but the table has {width}.",
                "columns",
                table.preview(options.columns[:width]),
            )
        return [*options.columns[:width], *["keep"] * (width - len(options.columns))]
    if table.roles:
        return list(table.roles)
    if has_own_layout(table.headers):
        size = "class" if table.headers[4] == own.CLASS else "magnitude"
        further = _named_roles(table, options)[5:]
        understood = [role if role in own.UNDERSTOOD_DETAILS else "keep" for role in further]
        return ["time", "latitude", "longitude", "depth", size, *understood]
    if not any(Header.of(name).role for name in table.headers):
        return suggest_roles(table)
    roles = _named_roles(table, options)
    _check(roles, table)
    return roles


def has_own_layout(headers: list[str]) -> bool:
    leading = zip(headers, own.LEADING_HEADERS, strict=False)
    return sum(header in names for header, names in leading) == len(own.LEADING_HEADERS)


def _named_roles(table: Table, options: ReadOptions) -> list[str]:
    headers = [Header.of(name) for name in table.headers]
    columns = [_Column(table, i, header.role, header, options.date_order) for i, header in enumerate(headers)]
    _name_short_parts(columns)
    for column in columns:
        _correct_by_cells(column)
    roles = ["keep" if name else "skip" for name in table.headers]
    for column in _time_columns(columns):
        roles[column.index] = column.role
    for role in ("latitude", "longitude"):
        for column in _angle_columns(columns, role):
            roles[column.index] = role
    if "latitude" in roles and not any(column.role == "depth" for column in columns):
        for column in columns:
            if not column.role and column.stem in _SHORT_DEPTHS and column.kind == "number":
                column.role = "depth"
    for role in ("depth", *own.UNDERSTOOD_DETAILS):
        named = [column for column in columns if table.headers[column.index] == role]
        if best := named[0] if named else _best(columns, role):
            roles[best.index] = role
    for column in columns:
        if column.role in SIZE_ROLES:
            roles[column.index] = column.role
    return roles


def _best(columns: list[_Column], role: str) -> _Column | None:
    return min((column for column in columns if column.role == role), key=lambda c: c.rank, default=None)


def _name_short_parts(columns: list[_Column]) -> None:
    """In Y M D h m s, each letter is told by the one before it."""
    for before, column, after in zip([None, *columns], columns, [*columns[1:], None], strict=False):
        name = "".join(column.header.words)
        follows = before.role if before else ""
        if follows in ("date", *_PARTS[:-1]):
            part = "hour" if follows == "date" else _PARTS[_PARTS.index(follows) + 1]
            next_name = "".join(after.header.words) if after else ""
            # After a date, H may be the depth; after a year alone, M may be the magnitude.
            needs = {"hour": "minute", "month": "day"}.get(part)
            supported = not needs or (after and (after.role == needs or next_name in _SHORT_PARTS[needs]))
            if name in _SHORT_PARTS[part] and (supported or (follows == "day" and part == "month")):
                column.role = part
        if follows == "day" and after and after.role == "year" and name in _SHORT_PARTS["month"]:
            column.role = "month"
        if after and name in _SHORT_PARTS["year"] and not column.role:
            if after.role == "month" or "".join(after.header.words) in _SHORT_PARTS["month"]:
                column.role = "year"
        if follows == "second" and name in ("ms", "msec", "millisecond", "milliseconds"):
            if np.any(column.numbers > 10):
                column.role = "millisecond"


def _correct_by_cells(column: _Column) -> None:
    role = column.role
    if role in ("day", "hour") and column.kind in ("date", "datetime", "clock"):
        column.role = "time"
    elif role in (*SIZE_ROLES, "depth") and column.kind not in ("number", "empty"):
        if role == "magnitude" and mostly(matching(column.cells, r"[a-z_()]{1,8}")):
            column.role = "magnitude_type"
        elif not column.header.exact or (role != "magnitude" and np.isnan(column.numbers).all()):
            column.role = ""
    elif role == "event_type" and mostly(matching(column.cells, f"{MAGNITUDE_SCALE}|m|k")):
        column.role = "magnitude_type"
    elif (role in ("event_type", "place") and column.kind != "text") or (
        role == "class" and not mostly((column.numbers > 1) & (column.numbers < 20))
    ):
        column.role = ""


def _time_columns(columns: list[_Column]) -> list[_Column]:
    """The columns that together give the time, with their roles set."""
    named = [column for column in columns if column.role in ("time", "date")]
    parts = {role: best for role in (*_PARTS, "day_of_year", "millisecond") if (best := _best(columns, role))}
    clock_parts = [parts[role] for role in ("hour", "minute", "second", "millisecond") if role in parts]
    calendar_parts = [parts[role] for role in ("year", "month", "day", "day_of_year") if role in parts]

    def best(*kinds: str, among: list[_Column] = named) -> _Column | None:
        return min((c for c in among if c.kind in kinds), key=lambda c: c.rank, default=None)

    moment, date = best("datetime"), best("date")
    has_calendar = "year" in parts and ("day" in parts or "day_of_year" in parts)
    if not (moment or date or has_calendar or best("number")):
        unnamed = [c for c in columns if not c.role and not _is_about_the_record(c)]
        moment, date = best("datetime", among=unnamed), best("date", among=unnamed)
    has_clock = best("clock") or "hour" in parts
    if moment and not (date and has_clock and date.rank < moment.rank):
        if moment.header.exact or not (has_calendar and has_clock):
            moment.role = "time"
            is_cut = moment.index + 1 == getattr(parts.get("second"), "index", None)
            return [moment, parts["second"]] if is_cut else [moment]
    if date is None and not has_calendar:
        date = best("number", among=[column for column in named if column.role == "date"])
    if date and (date.header.exact or not has_calendar):
        leading = [date]
    elif "year" in parts and (has_calendar or not best("number")):
        leading = calendar_parts
    else:
        alone = (
            best("number")
            or best("clock")
            or best("text")
            or best("number", among=clock_parts + calendar_parts)
        )
        if alone:
            alone.role = "time"
        return [alone] if alone else []
    if date in leading:
        leading[0].role = "date"
    clocks = [c for c in named if c not in leading and c.kind in ("clock", "number", "text")]
    following = columns[leading[-1].index + 1 :][:1]
    clocks += [c for c in following if not c.role and c.kind == "clock"]
    if "minute" in parts and "hour" in parts and not best("clock", among=clocks):
        return leading + clock_parts
    clocks = [
        c
        for c in clocks
        if c.kind == "clock" or (c.role == "time" and c.header.exact and not np.any(c.numbers > 240_000))
    ]
    clocks += [parts["hour"]] if "hour" in parts and np.any(parts["hour"].numbers > 24) else []
    if not clocks:
        return leading + (clock_parts if "hour" in parts else [])
    clock = min(clocks, key=lambda c: (c.kind != "clock", c.rank[2] != leading[0].rank[2], c.rank))
    clock.role = "time"
    return [*leading, clock, *(c for c in clock_parts if c.role == "second" and c.index == clock.index + 1)]


def _is_about_the_record(column: _Column) -> bool:
    return bool(re.search("updat|modif|creat|load|revis", "".join(column.header.words)))


def _angle_columns(columns: list[_Column], role: str) -> list[_Column]:
    """The degrees, and the columns of minutes, seconds or hemisphere that follow them."""
    readable = [
        c for c in columns if c.role == role and (c.header.exact or mostly(~np.isnan(read_angles(c.cells))))
    ]
    degrees = min(readable, key=lambda c: (c.rank, "min" in c.header.units), default=None)
    if degrees is None:
        return []
    found = [degrees]
    is_whole = not np.any(degrees.numbers % 1 > 0)
    for column in columns[degrees.index + 1 : degrees.index + 4]:
        letters = "[ns]" if role == "latitude" else "[ew]"
        is_part = (
            is_whole
            and column.role in (role, "minute", "second", "")
            and column.header.units & {"min", "s", "m"}
        )
        if not (is_part or (len(column.cells) and matching(column.cells, letters).all())):
            break
        found.append(column)
    return found


def _check(roles: list[str], table: Table) -> None:
    if not {"time", "date", "year"}.intersection(roles):
        lack = "No column of times was recognised"
    elif ("latitude" in roles) != ("longitude" in roles):
        lack = f"No column of {'longitudes' if 'latitude' in roles else 'latitudes'} was recognised"
    else:
        return
    raise UnclearFileError(
        f"{lack} among the {counted(len(roles), 'column')} {listed(table.headers)}. "
        "Say what each holds with --columns, such as date,time,latitude,longitude,depth,magnitude.",
        "columns",
        table.preview(roles),
    )
