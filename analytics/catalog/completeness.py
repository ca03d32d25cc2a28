"""Mc through time: the larger of the network's periods and the blind time after large events."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal, Protocol, Self

import numpy as np

from analytics.catalog.blind_time import BlindTimes
from analytics.catalog.geometry import unit_vectors
from analytics.catalog.magnitudes import BOUND_SLACK, bin_centres, to_bins
from analytics.core import BoolArray, FloatArray, Instant, IntArray
from analytics.core.text_value import TextValue

_MOST_PERIODS = 50
_BLIND = "blind"


class Events(Protocol):
    """The arrays of a catalog, which itself carries a `Completeness`."""

    @property
    def time_us(self) -> IntArray: ...
    @property
    def magnitude(self) -> FloatArray: ...
    @property
    def longitude(self) -> FloatArray: ...
    @property
    def latitude(self) -> FloatArray: ...


@dataclass(frozen=True)
class Period:
    """The record is complete at and above `mc` from `start` until the next period."""

    start: Instant
    mc: float


@dataclass(frozen=True)
class CompletenessTable(TextValue):
    """What the user says of completeness: auto, one Mc, or periods. The word blind adds blind times."""

    rows: tuple[tuple[float, Instant | None], ...] = ()
    has_blind_times: bool = True
    example = "5.5@1915,4.0@1976"

    @classmethod
    def parse(cls, text: str) -> Self:
        words = [word.strip() for word in text.replace("−", "-").replace(";", ",").split(",") if word.strip()]
        if [word.lower() for word in words] == ["auto"]:
            return cls()
        rows = [_row(word) for word in words if word.lower() != _BLIND]
        if not 0 < len(rows) <= _MOST_PERIODS:
            raise ValueError(f"write auto, or 1 to {_MOST_PERIODS} periods such as {cls.example}")
        if len(rows) > 1 and not all(start for _, start in rows):
            raise ValueError(f"each period needs its start, as in {cls.example}")
        rows.sort(key=lambda row: row[1].microseconds if row[1] else 0)
        if twice := next((a for (_, a), (_, b) in pairwise(rows) if a == b), None):
            raise ValueError(f"two periods start at {twice}")
        return cls(tuple(rows), len(rows) < len(words))

    def __str__(self) -> str:
        words = [
            f"{mc:g}@{str(start).removesuffix('-01-01')}" if start else f"{mc:g}" for mc, start in self.rows
        ]
        return ",".join([*words, *[_BLIND] * self.has_blind_times]) if words else "auto"


def _row(word: str) -> tuple[float, Instant | None]:
    size, at, start = word.partition("@")
    try:
        mc = float(size)
    except ValueError:
        raise ValueError(
            f"write auto, or each period as Mc@start, as in {CompletenessTable.example}"
        ) from None
    if not (math.isfinite(mc) and -50 <= mc <= 200):
        raise ValueError(f"{size} is not a magnitude")
    return mc, Instant.parse(start.strip()) if at else None


@dataclass(frozen=True, eq=False)
class Completeness:
    """Mc(t). The excess of complete events over it is exponential, so b is found from that, with Mc = 0."""

    periods: tuple[Period, ...]
    end_us: int
    step: float
    """The step to bin magnitudes by, which is the coarser one if they are rounded in two ways."""
    origin: Literal["estimated", "given", "few events"]
    blind: BlindTimes | None = None

    @property
    def lowest(self) -> float:
        return min(period.mc for period in self.periods)

    @property
    def highest(self) -> float:
        """The magnitude from which every period is complete, blind times apart."""
        return max(period.mc for period in self.periods)

    @property
    def mcs(self) -> FloatArray:
        return np.array([period.mc for period in self.periods])

    @property
    def edges_us(self) -> IntArray:
        """The start of each period, and the end of the last."""
        return np.array([*(period.start.microseconds for period in self.periods), self.end_us])

    @property
    def table(self) -> CompletenessTable:
        return CompletenessTable(tuple((one.mc, one.start) for one in self.periods), self.blind is not None)

    def at_least(self, mc: float) -> Self:
        """The same record seen above a higher magnitude. Periods that become alike are joined."""
        raised = [Period(one.start, max(one.mc, mc)) for one in self.periods]
        kept = [raised[0], *(later for earlier, later in pairwise(raised) if later.mc != earlier.mc)]
        return replace(self, periods=tuple(kept))

    def between(self, start_us: int, end_us: int) -> Self:
        """The part within a span of time."""
        edges = self.edges_us
        first = int(np.clip(np.searchsorted(edges, start_us, "right") - 1, 0, len(self.periods) - 1))
        head = self.periods[first]
        start = replace(head.start, microseconds=max(start_us, head.start.microseconds))
        rest = (one for one in self.periods[first + 1 :] if one.start.microseconds < end_us)
        end_us = max(min(end_us, self.end_us), start.microseconds)
        return replace(self, periods=(Period(start, head.mc), *rest), end_us=end_us)

    def network_mc(self, time_us: IntArray) -> FloatArray:
        """The period's Mc at each time; infinite before the first."""
        return np.append(np.inf, self.mcs)[np.searchsorted(self.edges_us[:-1], time_us, "right")]

    def mc_at(self, time_us: IntArray, places: FloatArray | None = None) -> FloatArray:
        """Mc at ascending times, on the grid of the step. Without `places`, the highest anywhere."""
        mc = self.network_mc(time_us)
        if self.blind is None:
            return mc
        level = self.blind.level(time_us, np.full((time_us.size, 3), np.nan) if places is None else places)
        raised = np.flatnonzero(level > mc)
        above = level[raised] - mc[raised]
        mc[raised] += np.ceil(above / self.step - 1e-6) * self.step if self.step else above
        return mc

    def mc_of(self, events: Events) -> FloatArray:
        """Mc at each event's own time and place. It depends only on earlier events."""
        places = unit_vectors(events.longitude, events.latitude) if self.blind else None
        return self.mc_at(events.time_us, places)

    def excess(self, events: Events) -> FloatArray:
        """m − Mc(t) of each event, binned by the step; NaN for one below Mc or without a magnitude."""
        sizes = events.magnitude
        if self.step:
            known = np.isfinite(sizes)
            sizes = np.where(
                known, bin_centres(to_bins(np.where(known, sizes, 0), self.step), self.step), np.nan
            )
        above = sizes - self.mc_of(events)
        return np.where(above >= -BOUND_SLACK, above.clip(0).round(9), np.nan)

    def is_complete(self, events: Events) -> BoolArray:
        return np.isfinite(self.excess(events))
