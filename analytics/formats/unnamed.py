"""Tables without a header. They are read only if the values leave no doubt; else the user is asked."""

import numpy as np

from analytics.core import FloatArray
from analytics.formats.archives import EXPECTED
from analytics.formats.kinds import kind_of
from analytics.formats.numerals import read_angles, read_numbers
from analytics.formats.reading import UnclearFileError
from analytics.formats.table import Table, counted, listed, matching, mostly

ZMAP_ROLES = (
    "longitude",
    "latitude",
    "year",
    "month",
    "day",
    "magnitude",
    "depth",
    "hour",
    "minute",
    "second",
)
_ZMAP_RANGES = (
    (-180, 360),
    (-90, 90),
    (-9999, 2200),
    (0, 12),
    (0, 31),
    (-12, 20),
    (-1e4, 1e6),
    (0, 24),
    (0, 60),
)
_PART_RANGES = {
    "year": (1000, 2200),
    "month": (0, 12),
    "day": (0, 31),
    "hour": (0, 24),
    "minute": (0, 60),
    "second": (0, 61),
}


def suggest_roles(table: Table) -> list[str]:
    samples = [table.sample(column) for column in range(len(table.columns))]
    kinds = [kind_of(sample) for sample in samples]
    numbers = [read_numbers(sample) for sample in samples]
    if _is_zmap(numbers):
        table.format = "ZMAP"
        table.defaults = {"depth_positive": "down", "utc_offset": 0.0}
        return [*ZMAP_ROLES, *["keep"] * len(numbers)][: len(numbers)]
    if len(kinds) == 1 and kinds[0] not in ("text", "empty"):
        return ["time"]
    roles = ["keep"] * len(kinds)
    start, time_roles = _time_roles(kinds, numbers)
    roles[start : start + len(time_roles)] = time_roles
    angles = [read_angles(sample) for sample in samples]
    free = [
        i
        for i, role in enumerate(roles)
        if role == "keep" and mostly(~np.isnan(angles[i]) | ~np.isnan(numbers[i]))
    ]
    if free and free[0] == 0 and not np.any(numbers[0] % 1 > 0) and len(free) > 4:
        free = free[1:]
    is_certain = not free
    if len(free) >= 2:
        first, second, *rest = free
        east = [
            bool(np.any(np.abs(angles[i]) > 90) or mostly(matching(samples[i], ".*[ew]")))
            for i in (first, second)
        ]
        roles[first], roles[second] = (
            ("longitude", "latitude") if east == [True, False] else ("latitude", "longitude")
        )
        sizes = [i for i in rest if _within(numbers[i], -3, 9.9, share=1)]
        depth = next((i for i in rest if i not in sizes), rest[0] if len(rest) > 1 else None)
        size = next((i for i in sizes if i != depth), None)
        for column, role in ((depth, "depth"), (size, "magnitude")):
            if column is not None:
                roles[column] = role
        is_certain = (
            second == first + 1
            and sum(east) == 1
            and all(_within(angles[i], -180, 360) and np.any(angles[i] % 1 > 0) for i in (first, second))
            and (len(rest), len(sizes)) == (2, 1)
            and np.nanmax(numbers[depth or 0], initial=0) > 20
        )
    if time_roles and is_certain:
        table.notes.append(f"No column names were found; the values show them to be {', '.join(roles)}.")
        return roles
    if not time_roles and not free:
        first_row = listed(table.preview(roles).rows[0], 6)
        message = f"It is text with no times or numbers in its columns; a row is {first_row}. {EXPECTED}"
    else:
        lack = (
            f"None of the column names {listed(table.headers)} is known"
            if any(table.headers)
            else "It has no header"
        )
        message = (
            f"{lack}, so say what its {counted(len(roles), 'column')} hold. "
            f"They may be --columns {','.join(roles)}"
            + ("." if time_roles else ", with one of them the time.")
        )
    raise UnclearFileError(message, "columns", table.preview(roles))


def _within(values: FloatArray, low: float, high: float, share: float = 0.75) -> bool:
    known = values[~np.isnan(values)]
    return bool(known.size) and np.mean((known >= low) & (known <= high)) >= share


def _is_zmap(numbers: list[FloatArray]) -> bool:
    if not len(_ZMAP_RANGES) <= len(numbers) <= 16:
        return False
    for role, values, limits in zip(ZMAP_ROLES, numbers, _ZMAP_RANGES, strict=False):
        if not _within(values, *limits) and (
            not np.isnan(values).all() or role not in ("magnitude", "depth")
        ):
            return False
        if role in ("month", "day", "hour", "minute") and np.any(values % 1 > 0):
            return False
    return True


def _time_roles(kinds: list[str], numbers: list[FloatArray]) -> tuple[int, list[str]]:
    """Where the time starts, and the roles of its columns."""
    for start, kind in enumerate(kinds):
        if kind == "datetime":
            return start, ["time"]
        if kind == "date":
            return start, ["date", "time"] if kinds[start + 1 : start + 2] == ["clock"] else ["date"]
        parts = []
        for (role, limits), values in zip(_PART_RANGES.items(), numbers[start:], strict=False):
            if not _within(values, *limits) or (role != "second" and np.any(values % 1 > 0)):
                break
            parts.append(role)
        if len(parts) >= 3:
            return start, [*parts, "time"] if kinds[start + 3 : start + 4] == ["clock"] else parts
    return 0, []
