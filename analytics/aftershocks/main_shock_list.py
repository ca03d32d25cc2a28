"""The main shocks to choose from."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from analytics.aftershocks.main_shock import EARLY_US, choosing, location_error_km, rupture_km
from analytics.catalog import Catalog
from analytics.catalog.events import Event, Markers, strongest
from analytics.catalog.geometry import EARTH_RADIUS_KM, Box, distance_km, unit_vectors
from analytics.catalog.magnitudes import Scale
from analytics.core import (
    DAY_US,
    YEAR_US,
    Caveat,
    Column,
    IntArray,
    Table,
)

_RANKED = 600
_LISTED = 30
_RICH = 30


@dataclass(frozen=True, eq=False)
class MainShocks:
    """The largest events that do not follow a larger one nearby within a year, to choose from."""

    events: list[Event]
    early_counts: list[int]
    choices: list[dict[str, str]]
    markers: Markers
    frame: Box | None
    scale: Scale

    @classmethod
    def of(cls, catalog: Catalog) -> Self:
        ranked = strongest(catalog.magnitude, _RANKED)[::-1]
        places = unit_vectors(catalog.longitude[ranked], catalog.latitude[ranked])
        reach = 1.5 * rupture_km(catalog.true_magnitude()[ranked]) + 2 * location_error_km(catalog)
        is_far = 2 - 2 * places @ places.T > (reach / EARTH_RADIUS_KM) ** 2
        delay = catalog.time_us[ranked, None] - catalog.time_us[ranked]
        year_us = YEAR_US if catalog.time_us[-1] - catalog.time_us[0] > DAY_US else 0
        follows = np.tril(~is_far & (delay >= 0) & (delay <= year_us), -1).any(axis=1)
        listed, reach = ranked[~follows][:_LISTED], reach[~follows]
        located = listed[catalog.known("location")[listed]]
        return cls(
            [Event.at(catalog, int(one)) for one in listed],
            [_early_count(catalog, one, km) for one, km in zip(listed, reach, strict=False)],
            [choosing(catalog, one) for one in listed],
            Markers.of(catalog, located[::-1]),
            _frame(catalog, located),
            catalog.scale,
        )

    def richer_offer(self, shown: Event) -> tuple[Caveat, ...]:
        """For a main shock with too few aftershocks to fit: the one that has most."""
        count, best = max((count, at) for at, count in enumerate(self.early_counts))
        if count < _RICH or (event := self.events[best]).time == shown.time:
            return ()
        text = f"Another event has more to fit: {event.title(self.scale)}, with {count:,} events in 10 days."
        return (Caveat(text, "Open that sequence", self.choices[best]),)

    def table(self) -> Table:
        columns = [*Event.columns(self.scale), Column("Events nearby in 10 days", ",d")]
        rows = [(*one.cells(), count) for one, count in zip(self.events, self.early_counts, strict=True)]
        return Table("Main shocks to choose from", columns, rows, self.choices)


def _early_count(catalog: Catalog, shock: int, km: float) -> int:
    early = slice(shock + 1, np.searchsorted(catalog.time_us, catalog.time_us[shock] + EARLY_US, "right"))
    places = (catalog.longitude[early], catalog.latitude[early])
    return int(
        np.count_nonzero(~(distance_km(*places, catalog.longitude[shock], catalog.latitude[shock]) > km))
    )


def _frame(catalog: Catalog, located: IntArray) -> Box | None:
    return Box.around(catalog.longitude[located], catalog.latitude[located]) if located.size else None
