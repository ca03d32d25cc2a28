"""Which columns without names could hold the epicentre, the depth and the size."""

from itertools import pairwise

import numpy as np

from analytics.formats.columns.known_layouts import is_spread_like_depths
from analytics.formats.columns.sampled_column import Roles, SampledColumn
from analytics.formats.table import matching, mostly


def epicentre_readings(free: list[SampledColumn], columns: list[SampledColumn], is_wide: bool) -> list[Roles]:
    """Two neighbours: those with letters for the hemispheres, else those written with the most decimals."""
    lettered: Roles = {}
    for role, letters in (("latitude", "[ns]"), ("longitude", "[ew]")):
        for column in free:
            after = columns[column.index + 1 : column.index + 2]
            if mostly(matching(column.cells, rf"[0-9].*{letters}|{letters}\s?[0-9].*")):
                lettered[column.index] = role
            elif after and mostly(matching(after[0].cells, letters)):
                lettered |= {column.index: role, column.index + 1: role}
            if role in lettered.values():
                break
    if len(set(lettered.values())) == 2:
        return [lettered]
    pairs = [
        (one, other)
        for one, other in pairwise(free)
        if other.index == one.index + 1
        and all(column.within(-180, 360, 0.9) and column.decimals for column in (one, other))
        and (one.within(-90, 90, 1) or other.within(-90, 90, 1) or _has_stray_rows(one, other))
    ]
    finest = max((min(one.decimals, other.decimals) for one, other in pairs), default=0)
    pairs = [pair for pair in pairs if min(column.decimals for column in pair) == finest]
    # A magnitude or a residual may stand just before the coordinates, with as many decimals.
    later = [pair for pair in pairs if any(pair[0] is two and _may_be_magnitude(one) for one, two in pairs)]
    # Of three such neighbours the last is the depth, as in every usual order.
    pairs = [pair for pair in pairs if not any(pair[0] is other[1] for other in pairs)]
    # A pair that could be a depth and a magnitude yields to one that could not, and needs two decimals.
    pairs = [pair for pair in pairs if not any(map(_may_be_magnitude, pair))] or pairs * (finest > 1)
    if is_wide and finest > 1:
        pairs = sorted(pairs + later, key=lambda pair: _is_small(pair[0]))
    return [
        {latitude.index: "latitude", longitude.index: "longitude"}
        for pair in pairs
        for latitude, longitude in (pair, pair[::-1])
        if latitude.within(-90, 90, 0.98)
    ]


def readings_in_minutes(free: list[SampledColumn]) -> list[Roles]:
    """Whole degrees and their minutes, twice over."""

    def is_angle(degrees: SampledColumn, minutes: SampledColumn, most: int) -> bool:
        is_whole = not degrees.decimals and degrees.within(-most, most, 1)
        return is_whole and minutes.within(0, 60, 1) and minutes.decimals > 0 and minutes.values.max() > 10

    runs = [run for at in range(len(free) - 3) if (run := free[at : at + 4])[3].index == run[0].index + 3]
    return [
        {column.index: role for role, pair in (("latitude", one), ("longitude", other)) for column in pair}
        for run in runs
        for one, other in ((run[:2], run[2:]), (run[2:], run[:2]))
        if is_angle(one[0], one[1], 90) and is_angle(other[0], other[1], 180)
    ]


def _is_small(column: SampledColumn) -> bool:
    """Like a residual or an error, which scatter from zero or were never computed."""
    low, high = np.quantile(column.values, [0.1, 0.9])
    return bool(column.values.size > 2 and low >= 0 and high < 1 and (2 * low < high or low == high))


def _has_stray_rows(*pair: SampledColumn) -> bool:
    return any(column.within(-90, 90, 0.98) for column in pair)


def _may_be_magnitude(column: SampledColumn) -> bool:
    return column.within(-5, 9.7, 1)


def depths_and_sizes(rest: list[SampledColumn], places: Roles) -> list[Roles]:
    """Likeliest first: the depth beside the coordinates, and a size that is not a small error."""

    def distance(column: SampledColumn) -> float:
        return min((abs(column.index - 0.1 - place) for place in places), default=column.index)

    def is_class(column: SampledColumn) -> bool:
        return column.within(5, 18, 1) and not _may_be_magnitude(column) and column.decimals <= 1

    rest = sorted(rest, key=distance)
    depths = [one for one in rest if places and (one.within(-10, 800, 0.9) or one.within(-800, 10, 0.9))]
    depths = (depths or [one for one in rest[:2] if places and one.within(-10_000, 800_000, 1)])[:3]
    if depths and depths[0] is rest[0] and not (depths[0].is_whole or _may_be_magnitude(depths[0])):
        depths = depths[:1]
    magnitudes = [one for one in rest if _may_be_magnitude(one)]
    # A channel or a flag, rather than a size.
    magnitudes = [one for one in magnitudes if one.decimals or one.values.size < 10 or np.ptp(one.values)]
    fractional = [one for one in magnitudes if not one.is_whole]
    # Whole numbers are no magnitudes where another column is, and may then be depths beside classes.
    sizes = [(one, "magnitude") for one in fractional or magnitudes]
    sizes += [(one, "class") for one in rest if is_class(one) and not fractional]
    sizes.sort(key=lambda size: (bool(np.abs(size[0].values).max() < 1), distance(size[0])))
    pairs = [(depth, size, role) for depth in depths for size, role in sizes if depth is not size]
    pairs.sort(key=lambda one: _is_small(one[0]) + _is_small(one[1]) + is_spread_like_depths(one[1].values))
    both = [{depth.index: "depth", size.index: role} for depth, size, role in pairs]
    alone = [{size.index: role} for size, role in sizes] + [{depth.index: "depth"} for depth in depths]
    return both or alone or [{}]
