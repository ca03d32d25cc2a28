"""Time is UTC in integer microseconds, so that equal intervals stay equal and the year 1011 fits."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import Self

import numpy as np

from analytics.core.text_value import TextValue

SECOND_US = 1_000_000
HOUR_US = 3_600 * SECOND_US
DAY_US = 24 * HOUR_US
YEAR_US = 1_461 * DAY_US // 4

_UNITS_US = {
    "y": YEAR_US,
    "d": DAY_US,
    "h": HOUR_US,
    "min": 60 * SECOND_US,
    "s": SECOND_US,
    "ms": 1_000,
    "us": 1,
}
_LONGEST_US = 100_000 * YEAR_US
_DURATION = re.compile(r"(\d{1,19}\.?\d{0,19}|\.\d{1,19})\s*(y|d|h|min|s|ms|us)")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


@dataclass(frozen=True, order=True)
class Duration(TextValue):
    """A length of time, written like 5s, 10min, 1h, 1d or 10y. A year is 365.25 days."""

    microseconds: int
    example = "1d"

    @classmethod
    def parse(cls, text: str) -> Self:
        if text == "0":
            return cls(0)
        match = _DURATION.fullmatch(text.lower())
        if not match:
            raise ValueError("write a number and a unit, such as 5s, 10min, 1h, 1d or 10y")
        microseconds = round(Decimal(match[1]) * _UNITS_US[match[2]])
        if microseconds > _LONGEST_US:
            raise ValueError("the longest duration is 100000y")
        return cls(microseconds)

    @property
    def seconds(self) -> float:
        return self.microseconds / SECOND_US

    @property
    def days(self) -> float:
        return self.microseconds / DAY_US

    @property
    def years(self) -> float:
        return self.microseconds / YEAR_US

    def __str__(self) -> str:
        if self.microseconds == 0:
            return "0s"
        # The largest unit in which the value is at least 1 and exact to one decimal.
        unit, size = next(
            (unit, size)
            for unit, size in _UNITS_US.items()
            if abs(self.microseconds) >= size and self.microseconds * 10 % size == 0
        )
        return f"{Decimal(self.microseconds) / size:f}{unit}"


@dataclass(frozen=True, order=True)
class Instant(TextValue):
    """A moment: an ISO date in UTC, or, in a catalog without a calendar, the time from its zero (42.5s)."""

    microseconds: int
    relative: bool = False
    example = "1991-01-01"

    @classmethod
    def parse(cls, text: str) -> Self:
        if _DURATION.fullmatch(text.removeprefix("-")):
            sign = -1 if text.startswith("-") else 1
            return cls(sign * Duration.parse(text.removeprefix("-")).microseconds, relative=True)
        if re.fullmatch(r"\d{4}(-\d\d)?", text):
            text = f"{text}-01-01"[:10]
        try:
            moment = datetime.fromisoformat(text)
        except ValueError:
            raise ValueError("write a date such as 1991, 1991-06-30 or 1991-06-30T12:00") from None
        return cls((moment.replace(tzinfo=moment.tzinfo or UTC) - _EPOCH) // timedelta(microseconds=1))

    def __str__(self) -> str:
        if self.relative:
            return f"{Decimal(self.microseconds) / SECOND_US:f}s"
        return iso_time(self.microseconds).removesuffix("Z").removesuffix(".000").removesuffix("T00:00:00")


def iso_time(time_us: int) -> str:
    """ISO 8601 in UTC, to the millisecond, or to the microsecond where that matters."""
    moment = np.datetime64(int(time_us), "us")
    return f"{np.datetime_as_string(moment, unit='us' if time_us % 1_000 else 'ms')}Z"


def spoken_duration(microseconds: float) -> str:
    """A length of time for a sentence, such as "3.2 years" or "45 s"."""
    names = {"y": "year", "d": "day", "h": "hour", "us": "µs"}
    unit = next((unit for unit, size in _UNITS_US.items() if abs(microseconds) >= size), "us")
    amount = float(f"{microseconds / _UNITS_US[unit]:.3g}")
    plural = "s" if unit in ("y", "d", "h") and amount != 1 else ""
    return f"{amount:,g} {names.get(unit, unit)}{plural}"
