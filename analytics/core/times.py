"""Time is UTC in integer microseconds, so that equal intervals stay equal and the year 1011 fits."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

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
_CALENDAR_CYCLE_US = 146_097 * DAY_US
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
        cycles = 0
        if early := re.fullmatch(r"(0000|-\d{4})(-.*)?", text):
            # Python's dates begin with the year 1, but the calendar repeats every 400 years.
            cycles, year = divmod(int(early[1]) - 1, 400)
            text = f"{year + 1:04d}{early[2] or ''}"
        if re.fullmatch(r"\d{4}(-\d\d)?", text):
            text = f"{text}-01-01"[:10]
        try:
            moment = datetime.fromisoformat(text)
        except ValueError:
            raise ValueError("write a date such as 1991, 1991-06-30 or 1991-06-30T12:00") from None
        since = moment.replace(tzinfo=moment.tzinfo or UTC) - _EPOCH
        return cls(since // timedelta(microseconds=1) + cycles * _CALENDAR_CYCLE_US)

    def __str__(self) -> str:
        if self.relative:
            return f"{Decimal(self.microseconds) / SECOND_US:f}s"
        return iso_time(self.microseconds).removesuffix("Z").removesuffix(".000").removesuffix("T00:00:00")


@dataclass(frozen=True)
class TimeUnit:
    """The unit in which lengths of time are shown. It changes no fit, and nothing in the JSON."""

    name: str
    singular: str
    days: float

    @property
    def years(self) -> float:
        return self.days * DAY_US / YEAR_US

    @classmethod
    def suiting(cls, typical_days: float) -> Self:
        # Days are the field's habit, so they serve down to a quarter of an hour.
        if typical_days >= 0.01:
            return cls("days", "day", 1.0)
        seconds = typical_days * 86_400
        name, size = ("min", 60.0) if seconds >= 60 else ("s", 1.0) if seconds >= 0.1 else ("ms", 1e-3)
        return cls(name, name, size / 86_400)


YEARS = TimeUnit("years", "year", YEAR_US / DAY_US)


def iso_time(time_us: int) -> str:
    """ISO 8601 in UTC, to the millisecond, or to the microsecond where that matters."""
    text = str(np.datetime64(int(time_us), "us"))
    return f"{_with_four_digits(text if time_us % 1_000 else text[:-3])}Z"


def iso_times(time_us: ArrayLike, unit: Literal["D", "m", "s", "ms", "us"]) -> NDArray[np.str_]:
    """With four digits for a year before 0 too: NumPy writes three, which plotly does not take as a date."""
    moments = np.asarray(time_us).astype(np.int64).astype("datetime64[us]")
    texts = np.datetime_as_string(moments, unit=unit)
    if not (moments < np.datetime64("0000")).any():
        return texts
    return np.array([_with_four_digits(text) for text in texts.ravel()]).reshape(texts.shape)


def _with_four_digits(date: str) -> str:
    return f"-0{date[1:]}" if date[0] == date[4] == "-" else date


def spoken_duration(microseconds: float, digits: int = 3) -> str:
    """A length of time for a sentence, such as "3.2 years" or "45 s"."""
    names = {"y": "year", "d": "day", "h": "hour", "us": "µs"}
    unit = next((unit for unit, size in _UNITS_US.items() if abs(microseconds) >= size), "us")
    amount = float(f"{microseconds / _UNITS_US[unit]:.{digits}g}")
    plural = "s" if unit in ("y", "d", "h") and amount != 1 else ""
    return f"{amount:,g} {names.get(unit, unit)}{plural}"
