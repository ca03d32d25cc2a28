"""Tables without a header. Every reading that suits the values is listed; if one remains, it is taken."""

import numpy as np

from analytics.core.formatting import counted
from analytics.core.thinning import evenly_spaced
from analytics.formats.cells.numerals import read_numbers
from analytics.formats.columns.known_layouts import known_roles
from analytics.formats.columns.sampled_column import SampledColumn
from analytics.formats.columns.unnamed_hypocentres import (
    depths_and_sizes,
    epicentre_readings,
    readings_in_minutes,
)
from analytics.formats.columns.unnamed_times import time_readings
from analytics.formats.reading import EXPECTED, UnclearFileError
from analytics.formats.table import Table, listed

_MOST_COLUMNS = 60


def headerless_roles(table: Table) -> list[str]:
    width = len(table.columns)
    sound = _sound_rows(table)
    if known := known_roles(table, [read_numbers(sound.sample(index)) for index in range(width)]):
        return known
    columns = [SampledColumn.of(sound, index) for index in range(min(width, _MOST_COLUMNS))]
    if width == 1 and columns[0].kind not in ("text", "empty"):
        return ["time"]
    readings, is_sure = _readings(columns, width, is_wide=False)
    if len(readings) == 1 and is_sure:
        table.notes.append(
            f"No column names were found; the values show them to be {', '.join(readings[0])}."
        )
        return readings[0]
    readings, _ = _readings(columns, width, is_wide=True)
    raise _question(table, readings, has_numbers=any(column.values.size for column in columns))


def _readings(columns: list[SampledColumn], width: int, *, is_wide: bool) -> tuple[list[list[str]], bool]:
    """Likeliest first, and whether they explain every column. A wide search also tries unusual orders."""
    times, is_sure = time_readings(columns)
    ranked = []
    for time in times:
        free = [one for one in columns if one.index not in time and one.values.size and not one.is_counter]
        for places in readings_in_minutes(free) + epicentre_readings(free, columns, is_wide) or [{}]:
            rest = [one for one in free if one.index not in places]
            for rank, sizes in enumerate(depths_and_sizes(rest, places)):
                # A column that no role explains could be the true depth or magnitude.
                is_sure &= len(sizes) == len(rest) and (bool(places) or not rest)
                ranked.append((rank, [(time | places | sizes).get(index, "keep") for index in range(width)]))
    return [roles for _, roles in sorted(ranked, key=lambda reading: reading[0])], is_sure


def readings_with_times(table: Table, roles: list[str]) -> list[list[str]]:
    """For a header that names no time: these roles, with each time that the other columns could hold."""
    sound = _sound_rows(table)
    columns = [SampledColumn.of(sound, index) for index in range(min(len(roles), _MOST_COLUMNS))]
    times = [time for time in time_readings(columns)[0] if all(roles[i] in ("keep", "skip") for i in time)]
    return [[time.get(index, role) for index, role in enumerate(roles)] for time in times]


def _sound_rows(table: Table) -> Table:
    """A sample without the rows whose cells are out of place."""
    is_faulty = np.logical_or.reduce([np.zeros(len(table), bool), *(rows for rows, _ in table.faults)])
    rows = np.flatnonzero(~is_faulty)
    return table.take(rows[evenly_spaced(rows.size, 3_000)]) if 0 < rows.size < len(table) else table


def _question(table: Table, readings: list[list[str]], has_numbers: bool) -> UnclearFileError:
    preview = table.preview(["keep"] * len(table.columns))
    if not readings and not has_numbers:
        found = f"It is text with no times or numbers in its columns; a row is {listed(preview.rows[0], 6)}."
        return UnclearFileError(f"{found} {EXPECTED}", "columns", preview)
    lack = f"None of the names {listed(table.headers)} is known" if any(table.headers) else "It has no header"
    if not readings:
        lack += ", and no column holds dates"
    elif doubts := _doubts(readings):
        lack += f", and its values leave open {', and '.join(doubts)}"
    return UnclearFileError(
        f"{lack}. Say what its {counted(len(table.columns), 'column')} hold with --columns.",
        "columns",
        preview,
        [{"columns": ",".join(roles)} for roles in readings],
    )


def _doubts(readings: list[list[str]]) -> list[str]:
    def places(*roles: str) -> set[tuple[int, ...]]:
        return {tuple(i for i, held in enumerate(reading) if held in roles) for reading in readings}

    doubts = ["the order of the date"] * (len(places("day")) > 1)
    if len(places("latitude", "longitude")) > 1:
        doubts.append("which columns are the coordinates")
    elif len(places("latitude")) > 1:
        doubts.append("the order of latitude and longitude")
    if len(places("depth")) > 1 or len(places("magnitude")) > 1:
        doubts.append("which columns are depth and magnitude")
    return doubts
