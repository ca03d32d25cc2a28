"""Which columns without names could hold the time."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from analytics.core import FloatArray
from analytics.formats.columns.sampled_column import Roles, SampledColumn
from analytics.formats.table import matching, mostly

_PART_RANGES = {
    "year": (1000, 2200),
    "month": (0, 12),
    "day": (0, 31),
    "hour": (0, 24),
    "minute": (0, 60),
    "second": (-1, 61),
}
_DATE_PARTS = (("year", "month", "day"), ("day", "month", "year"), ("month", "day", "year"))


def time_readings(columns: list[SampledColumn]) -> tuple[list[Roles], bool]:
    """The readings with the most parts, and whether they are dates beyond doubt."""
    dated = [
        date | _clock_after(columns[max(date) + 1 :], has_clock="time" in date.values())
        for start in range(len(columns))
        for date in _dates_at(columns[start:])
    ]
    if dated:
        written = [roles for roles in dated if "year" not in roles.values()]
        best = written[:1] or [roles for roles in dated if len(roles) == max(map(len, dated))]
        # A year between day and month would be either's; the usual order wins.
        best = [roles for roles in best if roles[min(roles)] == "year"][:1] or best
        if apart := [roles | clock for roles in best if (clock := _clock_apart(columns, roles))]:
            return apart + best, False
        return best, True
    counts = [one for one in columns if one.kind == "clock" or _counts_time(one)]
    return [{one.index: "time"} for one in counts[:2]], False


def _dates_at(columns: list[SampledColumn]) -> Iterator[Roles]:
    first = columns[0]
    if first.kind in ("datetime", "date"):
        yield {first.index: "time" if first.kind == "datetime" else "date"}
    if len(columns) > 2 and _is_part(first, "year") and _is_day_of_year(columns[1], columns[2:]):
        yield {first.index: "year", first.index + 1: "day_of_year"}
    has_clock = len(columns) > 5 and all(map(_is_part, columns[3:6], ("hour", "minute", "second")))
    for parts in _DATE_PARTS if len(columns) > 2 else ():
        fits = [_is_part(column, part) for column, part in zip(columns, parts, strict=False)]
        # Two digits are a year only before a whole clock. ZMAP's years have decimals.
        fits[0] |= parts[0] == "year" and (
            first.within(1000, 2200) or (has_clock and first.is_whole and first.within(0, 99))
        )
        if all(fits) and columns[parts.index("month")].values.any():
            yield {column.index: part for column, part in zip(columns, parts, strict=False)}


def _is_day_of_year(column: SampledColumn, later: list[SampledColumn]) -> bool:
    is_day = column.is_whole and column.within(1, 366, 1) and not column.within(1, 31, 1)
    return is_day and bool(_clock_after(later, has_clock=False))


def _clock_apart(columns: list[SampledColumn], date: Roles) -> Roles:
    """An hour and a minute further along the row, as in ZMAP, for a date that has no clock beside it."""
    later = [] if {"time", "hour"}.intersection(date.values()) else columns[max(date) + 1 :]
    for at, (hour, minute) in enumerate(pairwise(later)):
        if hour.is_whole and fills_range(hour.values, 24, False) and fills_range(minute.values, 60, False):
            return _clock_after(later[at:], has_clock=False)
    return {}


def fills_range(values: FloatArray, count: int, is_expected: bool) -> bool:
    """Whether these could be hours or minutes: whole, in range, and spread as evenly as those are."""
    values = values[~np.isnan(values)]
    if not values.size or np.any((values < 0) | (values > count) | (values % 1 > 0)):
        return False
    # Four standard errors of the mean of an even spread.
    is_centred = abs(values.mean() / count - 0.5) < 0.1 + 1.2 / np.sqrt(values.size)
    return bool(is_centred and (is_expected or (values.size > 2 and np.ptp(values) > count / 2)))


def _is_part(column: SampledColumn, part: str) -> bool:
    if part in ("hour", "minute") and column.decimals and np.any(column.values % 1 > 0):
        return False
    return column.within(*_PART_RANGES[part], share=0.9) and (part == "second" or column.is_whole)


def _clock_after(columns: list[SampledColumn], has_clock: bool) -> Roles:
    if has_clock or not columns:
        return {}
    first = columns[0]
    if first.kind == "clock":
        return {first.index: "time"}
    if len(columns) > 1 and _is_part(first, "hour") and _is_part(columns[1], "minute"):
        roles = {first.index: "hour", first.index + 1: "minute"}
        if len(columns) > 2 and _is_part(columns[2], "second") and not _starts_epicentre(columns[2:]):
            roles[first.index + 2] = "second"
        return roles
    digits = matching(first.cells, r"(?:[01]?[0-9]|2[0-3])[0-5][0-9][0-5][0-9](?:[.,][0-9]*|[0-9]{2})?")
    if mostly(digits):
        return {first.index: "time"}
    if first.is_whole and mostly(matching(first.cells, "(?:[01]?[0-9]|2[0-3])[0-5][0-9]")):
        has_second = (
            len(columns) > 1 and _is_part(columns[1], "second") and not _starts_epicentre(columns[1:])
        )
        return {first.index: "time"} | ({first.index + 1: "second"} if has_second else {})
    return {}


def _starts_epicentre(columns: list[SampledColumn]) -> bool:
    """After a clock without seconds, a latitude is in their range. Seconds, though, spread over a minute."""
    decimals = [column.decimals for column in columns[:3]] + [0, 0]
    is_narrow = columns[0].values.size > 2 and np.ptp(columns[0].values) < 15
    return decimals[0] == decimals[1] > 1 and (decimals[2] < decimals[1] or bool(is_narrow))


def _counts_time(column: SampledColumn) -> bool:
    """Decimal years, seconds since 1970 or since a test began: they never turn back."""
    steps = np.diff(column.values)
    is_row_number = column.is_whole and column.within(0, 1e8, 1) and np.all(np.abs(steps - steps[:1]) <= 1)
    is_ordered = steps.size > 0 and bool(np.all(steps >= 0) or np.all(steps <= 0)) and steps.any()
    return (is_ordered and not is_row_number) or (column.within(1000, 2200, 1) and not column.is_whole)
