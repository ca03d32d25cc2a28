"""Which events a map shows, and how: the strongest one by one, and the rest as a density."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from analytics.catalog import Catalog
from analytics.catalog.events import Event, Markers, quantity_ranges, strongest
from analytics.catalog.geometry import MERCATOR_LIMIT, Box, Circle, Polygon, write_numbers
from analytics.core import (
    BoolArray,
    Column,
    Instant,
    QuakelensError,
    Result,
    Settings,
    Table,
    detail,
    setting,
)
from analytics.core.formatting import counted
from analytics.declaration import analysis
from analytics.stats.density import Density, surroundings

Projection = Literal["mercator", "north", "south"]
Region = Box | Circle | Polygon
POLAR_EDGE_DEGREES = 30


class EpicentreSettings(Settings):
    projection: Projection | None = setting(
        None,
        "Projection",
        "Mercator's map ends at 85°. Left unset, a polar map is chosen for a catalog round a pole.",
        option_labels={"mercator": "Mercator", "north": "North polar", "south": "South polar"},
    )
    extent: Box | None = setting(None, "Extent", "The part of Mercator's map that is in view: W,E,S,N.")
    markers: int = setting(
        10_000,
        "Most markers",
        "How many of the strongest events in and near the view get one.",
        step=2500,
        ge=100,
        le=30_000,
    )
    listed: int = setting(20, "Events listed", "How many of the strongest to list.", step=10, ge=1, le=200)
    event: int | None = setting(None, "Event", "The number of an event to mark.", ge=1, le=10**10)


@dataclass(frozen=True, kw_only=True)
class Epicentres(Result):
    settings: EpicentreSettings
    events: int
    in_view: int
    drawn: int
    strongest: list[Event]
    frame: Box = detail()
    regions: list[Region] = detail()
    markers: Markers = detail()
    undrawn: int = detail()
    """Events without a marker, in the view and its surroundings."""
    marked: Event | None = detail()
    marked_time: Instant | None = detail()
    rest: Density | None = detail()
    unselected: Density | None = detail()
    """Events that only the selection's region leaves out."""
    ranges: dict[str, tuple[float, float]] = detail()
    """Of each quantity over the whole selection, so that colours and sizes hold as the map moves."""
    whole_extent: Box = detail()

    def finding(self) -> str:
        first, symbol = self.strongest[0], self.markers.scale.symbol
        count = counted(self.events)
        if np.isfinite(first.magnitude):
            count += f", up to {symbol} {first.magnitude:.1f} ({first.time.split(' ')[0]})"
        if self.drawn == self.events:
            return f"{count}; {'all are' if self.events > 1 else 'it is'} drawn."
        if not len(self.markers):
            return f"{count}; none is in view."
        if not self.undrawn:
            return f"{count}; all in view are drawn."
        rest, least = ", the rest shaded" if self.rest else "", self.markers.magnitude[0]
        if self.settings.extent and np.isfinite(least):
            return f"{count}; those in view are drawn from about {symbol} {least:.1f} up{rest}."
        return f"{count}; the strongest {len(self.markers):,} are drawn{rest}."

    def tables(self) -> list[Table]:
        columns, rows = Event.columns(self.markers.scale), [event.cells() for event in self.strongest]
        if any(event.place for event in self.strongest):
            columns.append(Column("Place"))
            rows = [[*row, event.place] for row, event in zip(rows, self.strongest, strict=True)]
        return [Table("Strongest events", columns, rows, [self.finding_it(e) for e in self.strongest])]

    def finding_it(self, event: Event) -> dict[str, str]:
        """The settings that mark an event and show its surroundings."""
        if abs(event.latitude) > MERCATOR_LIMIT:
            return {"event": str(event.number), "projection": "north" if event.latitude > 0 else "south"}
        whole = self.whole_extent
        reach = float(np.clip(max(whole.width, whole.north - whole.south) / 8, 0.01, 5))
        south, north = max(event.latitude - reach, -90), min(event.latitude + reach, 90)
        edges = (event.longitude - 2 * reach, event.longitude + 2 * reach, south, north)
        return {"event": str(event.number), "extent": write_numbers(*np.round(edges, 3))}


@analysis("epicentres", has_kernels=False)
def epicentres(catalog: Catalog, settings: EpicentreSettings) -> Epicentres:
    """The strongest events, and what a map of the selection shows.

    Source: the catalog's own locations, on Natural Earth's coastlines. Places are in degrees, and depths in
    km.

    >>> chosen = ql.select(events, min_mag=7)
    >>> result = ql.epicentres(chosen)
    >>> result.events
    492
    """
    if not catalog.known("location").any():
        raise QuakelensError(
            "These events have no locations, so there is no map. The Check, Timeline and Activity tabs "
            "need only times, as does the Distribution fit page."
        )
    catalog, notes = catalog.having("location")
    whole_extent = Box.around(catalog.longitude, catalog.latitude)
    projection = settings.projection or _suitable_projection(catalog, whole_extent)
    regions = selected_regions(catalog)
    frame = settings.extent or _extent_of(regions, whole_extent).with_margin()
    on_map, off_map_notes = _on_map(catalog, projection)
    is_mercator = projection == "mercator"
    is_thinned = np.count_nonzero(on_map) > settings.markers
    in_view = near = on_map
    if is_mercator and is_thinned and settings.extent:
        in_view = on_map & settings.extent.contains(catalog.longitude, catalog.latitude)
        near = on_map & surroundings(frame).contains(catalog.longitude, catalog.latitude) | in_view
    candidates = np.flatnonzero(near)
    drawn = candidates[strongest(catalog.magnitude[candidates], settings.markers)]
    rest = None
    if is_mercator and is_thinned:
        rest = Density.around(frame, np.delete(catalog.longitude, drawn), np.delete(catalog.latitude, drawn))
    marked = np.flatnonzero(catalog.rows + 1 == (settings.event or 0))
    return Epicentres(
        settings=settings.resolved(projection=projection),
        notes=(*notes, *off_map_notes),
        events=len(catalog),
        in_view=int(np.count_nonzero(in_view)),
        drawn=int(np.count_nonzero(in_view[drawn])),
        undrawn=candidates.size - drawn.size,
        strongest=[Event.at(catalog, i) for i in strongest(catalog.magnitude, settings.listed)[::-1]],
        frame=frame,
        regions=regions,
        markers=Markers.of(catalog, drawn),
        marked=Event.at(catalog, marked[0]) if marked.size else None,
        marked_time=Instant(int(catalog.time_us[marked[0]]), catalog.relative_time) if marked.size else None,
        rest=rest,
        unselected=_outside_regions(catalog, regions, frame) if is_mercator else None,
        ranges=quantity_ranges(catalog),
        whole_extent=whole_extent,
    )


def selected_regions(catalog: Catalog) -> list[Region]:
    chosen = catalog.selection
    return [region for region in (chosen.box, chosen.circle, chosen.polygon) if region] if chosen else []


def _suitable_projection(catalog: Catalog, extent: Box) -> Projection:
    latitude = catalog.latitude
    surrounds_pole = extent.width > 120 and (extent.south > 55 or extent.north < -55)
    if surrounds_pole or np.mean(np.abs(latitude) > MERCATOR_LIMIT) > 0.05:
        return "north" if latitude.mean() > 0 else "south"
    return "mercator"


def _extent_of(regions: list[Region], whole_extent: Box) -> Box:
    """Frames the selection's region, unless the events fill only a small part of it."""
    if len(regions) != 1 or (isinstance(regions[0], Box) and regions[0].width > 300):
        return whole_extent
    longitude, latitude = regions[0].outline()
    extent = Box(float(longitude.min()), float(longitude.max()), float(latitude.min()), float(latitude.max()))
    return extent if extent.width < max(5 * whole_extent.width, 2) else whole_extent


def _on_map(catalog: Catalog, projection: Projection) -> tuple[BoolArray, tuple[str, ...]]:
    if projection == "mercator":
        shown = np.abs(catalog.latitude) <= MERCATOR_LIMIT
        where = "beyond 85°, where Mercator's map ends; a polar projection shows them"
    else:
        shown = catalog.latitude * (1 if projection == "north" else -1) >= POLAR_EDGE_DEGREES
        where = f"beyond the polar map's edge at {POLAR_EDGE_DEGREES}°"
    missing = shown.size - int(np.count_nonzero(shown))
    return shown, (f"Selected but not drawn: {counted(missing)} {where}.",) if missing else ()


def _outside_regions(catalog: Catalog, regions: list[Region], frame: Box) -> Density | None:
    if not (regions and catalog.selection and catalog.source):
        return None
    everywhere = catalog.selection.resolved(box=None, circle=None, polygon=None, decluster=None)
    events, _ = everywhere.apply(catalog.source).having("location")
    outside = ~np.all([region.contains(events.longitude, events.latitude) for region in regions], axis=0)
    return Density.around(frame, events.longitude[outside], events.latitude[outside])
