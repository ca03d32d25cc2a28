"""Finds what the chosen time columns miss: a clock under an unknown name, or another date that differs."""

from itertools import pairwise

import numpy as np

from analytics.core import DAY_US, SECOND_US, Caveat, IntArray, QuakelensError
from analytics.core.thinning import evenly_spaced
from analytics.formats.cells.kinds import kind_of
from analytics.formats.cells.numerals import read_numbers
from analytics.formats.columns.unnamed_times import fills_range
from analytics.formats.reading import UnclearFileError
from analytics.formats.table import listed, matching, mostly
from analytics.formats.values.findings import Findings
from analytics.formats.values.times import TIME_ROLES, read_times

_COMPARED_ROWS = 2_000
_SLACK_US = 61 * SECOND_US
_ZONE_STEP_US = 15 * 60 * SECOND_US
_CALENDAR = ("year", "month", "day")


def check_times(time_us: IntArray, findings: Findings) -> None:
    if findings.options.columns or findings.table.trusted or findings.table.roles:
        return
    has_clock = np.unique(time_us[findings.kept][:_COMPARED_ROWS] % DAY_US).size > 1
    if not has_clock and not findings.columns("hour") and not findings.columns("time"):
        _ask_about_clocks(findings)
    headers = findings.table.headers
    others = [i for i in findings.columns("keep") if findings.header(i).role in TIME_ROLES]
    others = [i for i in others if findings.header(i).exact]
    if others:
        used = listed(name for name, role in zip(headers, findings.roles, strict=True) if role in TIME_ROLES)
        unused = listed(headers[column] for column in others)
        choice = f"Times are from {used}, not from {unused}; --columns changes this."
        difference = _difference(time_us, others, findings)
        findings.note(Caveat(f"{difference} {choice}") if difference else choice)


def _ask_about_clocks(findings: Findings) -> None:
    table, last = findings.table, max(i for i, role in enumerate(findings.roles) if role in TIME_ROLES)
    unknown = [i for i in findings.columns("keep") if not findings.header(i).role]
    values = {i: read_numbers(table.sample(i)) for i in unknown}
    clocks = [
        {i: "time"} for i in unknown if kind_of(table.sample(i)) == "clock" and np.isnan(values[i]).all()
    ]
    if last + 1 in values and mostly(
        matching(table.sample(last + 1), r"([01]\d|2[0-3])([0-5]\d){2}(\.\d*)?")
    ):
        clocks.append({last + 1: "time"})
    for hour, minute in pairwise(unknown):
        is_beside = hour == last + 1
        if (
            minute == hour + 1
            and fills_range(values[hour], 24, is_beside)
            and fills_range(values[minute], 60, is_beside)
        ):
            has_second = minute + 1 in values and fills_range(np.floor(values[minute + 1]), 60, True)
            clocks.append({hour: "hour", minute: "minute"} | ({minute + 1: "second"} if has_second else {}))
    if clocks:
        readings = [[clock.get(i, role) for i, role in enumerate(findings.roles)] for clock in (*clocks, {})]
        names = listed(table.headers[column] for column in clocks[0])
        raise UnclearFileError(
            f"The dates have no time of day, but the values under {names} look like one. "
            "Say whether they are with --columns.",
            "columns",
            table.preview(findings.roles),
            [{"columns": ",".join(roles)} for roles in readings],
        )


def _difference(time_us: IntArray, others: list[int], findings: Findings) -> str:
    """A sentence on how another date in the table differs from the one used, beyond a time zone."""
    used = [i for i, role in enumerate(findings.roles) if role in TIME_ROLES]
    if any(
        findings.header(i).utc_offset is not None or "local" in findings.header(i).units
        for i in used + others
    ):
        return ""
    rows = np.flatnonzero(findings.kept)
    rows = rows[evenly_spaced(rows.size, _COMPARED_ROWS)]
    named = {findings.header(column).role: column for column in others}
    rivals = [({named[part]: part for part in _CALENDAR}, "date")] if set(_CALENDAR) <= set(named) else []
    for column in others:
        if (kind := kind_of(findings.table.sample(column))) in ("date", "datetime"):
            rivals.append(({column: "time"}, kind))
    for roles, precision in rivals:
        trial = Findings(
            findings.table.take(rows),
            [roles.get(i, "keep") for i in range(len(findings.roles))],
            findings.options,
        )
        try:
            later_us = time_us[rows] - read_times(trial)[0]
        except QuakelensError:
            continue
        if precision == "date":
            differs = (later_us < -_SLACK_US) | (later_us > DAY_US + _SLACK_US)
        else:
            differs = ((later_us + _SLACK_US) % _ZONE_STEP_US > 2 * _SLACK_US) | (
                np.abs(later_us) > 0.6 * DAY_US
            )
        if (differs := differs & trial.kept).any():
            share = np.count_nonzero(differs) / rows.size
            return (
                f"The file has two dates for each event, and they differ in {max(share, 0.01):.0%} of the "
                f"rows (first at {trial.example(differs, list(roles))})."
            )
    return ""
