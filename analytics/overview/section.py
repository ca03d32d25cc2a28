"""Hypocentres projected onto a vertical plane along a great circle."""

import math
from dataclasses import dataclass

import numpy as np

from analytics.catalog import Catalog
from analytics.catalog.events import Markers, quantity_ranges, strongest
from analytics.catalog.geometry import (
    Box,
)
from analytics.core import FloatArray, IntArray, QuakelensError, Result, Settings, detail, setting
from analytics.core.formatting import counted, p_text
from analytics.core.round_numbers import round_step
from analytics.declaration import analysis
from analytics.overview.check.false_events import depth_problem
from analytics.overview.check.problem import left_out
from analytics.overview.section_b import SectionB
from analytics.overview.section_line import Line, suggested_line
from analytics.stats.completeness import completeness_of
from analytics.stats.density import Density
from analytics.stats.poisson_process import count_range
from analytics.stats.significance import SIGNIFICANCE

_MOST_MARKERS = 3_000
_REST_CELLS = (70, 220)


class SectionSettings(Settings):
    line: Line | None = setting(None, "Line from A to B", "Longitude and latitude of A, then of B.")
    half_width: float | None = setting(
        None, "Half-width", "How far from the line events are taken.", unit="km", step=5, gt=0, le=3_000
    )
    window: int = setting(
        200, "Events for b", "How many complete events each node of b takes.", step=50, ge=50, le=2_000
    )


@dataclass(frozen=True, kw_only=True)
class Section(Result):
    n: int
    length_km: float
    median_depth_km: float
    median_depth_interval: tuple[float, float]
    """95%, from order statistics; NaN with fewer than six events."""
    greatest_depth_km: float
    b: float
    b_error: float
    b_variation_p_value: float
    """Of one b for the whole section. These three are NaN with too few complete events."""
    b_values: SectionB | None = detail()
    depth_range_km: tuple[float, float] = detail()
    rest: IntArray | None = detail()
    """Counts of the events without a marker, in even cells, with rows from the top down."""
    line: Line = detail()
    half_width_km: float = detail()
    markers: Markers = detail()
    along_km: FloatArray = detail()
    ranges: dict[str, tuple[float, float]] = detail()
    frame: Box = detail()
    others: Density = detail()

    def finding(self) -> str:
        length = f"{self.length_km:,.{int(self.length_km < 20)}f} km"
        where = f"within {self.half_width_km:g} km of this line of {length}"
        if not self.n:
            return f"No events lie {where}; draw another, or widen it."
        low, high = self.median_depth_interval
        interval = f"95%: {low:.1f} to {high:.1f}" if math.isfinite(low) else "too few for an interval"
        return (
            f"{counted(self.n)} {where}: the median depth is {self.median_depth_km:.1f} km ({interval}), "
            f"and the greatest {self.greatest_depth_km:.1f} km.{self._b_text()}"
        )

    def rest_edges(self) -> tuple[FloatArray, FloatArray]:
        rows, columns = _REST_CELLS
        return np.linspace(0, self.length_km, columns + 1), np.linspace(*self.depth_range_km, rows + 1)

    def _b_text(self) -> str:
        if math.isnan(self.b):
            return ""
        text, p = (
            f" {self.markers.scale.slope} is {self.b:.2f} ± {self.b_error:.2f}",
            self.b_variation_p_value,
        )
        if math.isnan(p):
            return f"{text}; there are too few events to tell whether it varies."
        return f"{text}, and varies {'more' if p < SIGNIFICANCE else 'no more'} than by chance ({p_text(p)})."


@analysis("section", needs=("location", "depth"))
def section(catalog: Catalog, settings: SectionSettings) -> Section:
    """The depths of the events along a line, and their b-value.

    Source: a projection on the great circle from A to B; b-positive is van der Elst's (2021). Lengths and
    depths are in km.

    >>> result = ql.section(events, line="135,39,146,38", half_width=100)
    >>> result.n
    402
    """
    line = settings.line or suggested_line(catalog)
    half_width_km = settings.half_width or round_step(line.length_km / 15)
    along_km, left_km = line.project(catalog.longitude, catalog.latitude)
    inside = (np.abs(left_km) <= half_width_km) & (
        np.abs(along_km - line.length_km / 2) <= line.length_km / 2 + 1e-6
    )
    events, along_km = catalog.take(inside), along_km[inside]
    shown = strongest(events.magnitude, _MOST_MARKERS)
    depths = np.sort(events.depth_km) if len(events) else np.array([np.nan])
    frame = _frame(line, half_width_km)
    depth_range = _depth_range(depths if len(events) else catalog.depth_km)
    rest = None
    if shown.size < len(events):
        places = np.delete(events.depth_km, shown), np.delete(along_km, shown)
        rest = np.histogram2d(*places, _REST_CELLS, (depth_range, (0, line.length_km)))[0].astype(np.int64)
    b_values, b_notes = _b_values(catalog, events, along_km, settings.window, line.length_km)
    fixed = None if "fixed-depths" in left_out(catalog) else depth_problem(catalog)
    chosen = "The line was chosen to cross the fullest deep zone, down its dip if it has one."
    return Section(
        settings=settings.resolved(line=line, half_width=half_width_km),
        notes=(*([fixed[0].warning()] if fixed else []), *(() if settings.line else (chosen,)), *b_notes),
        n=len(events),
        length_km=line.length_km,
        median_depth_km=float(np.median(depths)),
        median_depth_interval=_median_interval(depths),
        greatest_depth_km=float(depths[-1]),
        b=b_values.test.common_b if b_values else math.nan,
        b_error=b_values.test.common_b_error if b_values else math.nan,
        b_variation_p_value=b_values.test.p_value if b_values else math.nan,
        b_values=b_values,
        depth_range_km=depth_range,
        rest=rest,
        line=line,
        half_width_km=half_width_km,
        markers=Markers.of(events, shown),
        along_km=along_km[shown],
        ranges=quantity_ranges(events if len(events) else catalog),
        frame=frame,
        others=Density.around(frame, catalog.longitude[~inside], catalog.latitude[~inside], cells_across=400),
    )


def _b_values(
    catalog: Catalog, events: Catalog, along_km: FloatArray, nearest: int, length_km: float
) -> tuple[SectionB | None, tuple[str, ...]]:
    slope = catalog.scale.slope
    too_few = None, (f"There is no {slope}: it needs {nearest:,} complete events of different sizes.",)
    if np.count_nonzero(events.known("magnitude")) < nearest:
        return too_few
    try:
        model = completeness_of(catalog)
    except QuakelensError:
        return too_few
    excess = model.excess(events)
    is_complete = excess >= 0
    places = np.column_stack((along_km, events.depth_km))[is_complete]
    found = SectionB.of(places, excess[is_complete], model.step, nearest, length_km)
    note = f"{slope} is b-positive, on {len(places):,} complete events; a node takes the nearest {nearest:,}."
    return (found, (note,)) if found else too_few


def _depth_range(depth_km: FloatArray) -> tuple[float, float]:
    """From the surface, or above it, to a little below the deepest."""
    top = min(float(depth_km.min()), 0)
    margin = 0.03 * (float(depth_km.max()) - top) or 1
    return top - margin, float(depth_km.max()) + margin


def _median_interval(ordered: FloatArray) -> tuple[float, float]:
    below = count_range(ordered.size, 0.5).low
    return (float(ordered[below - 1]), float(ordered[-below])) if below else (math.nan, math.nan)


def _frame(line: Line, half_width_km: float) -> Box:
    """The strip and its surroundings, in which to draw the next line."""
    longitude, latitude = line.strip(half_width_km).outline()
    margin = 0.4 * max(np.ptp(longitude), np.ptp(latitude))
    south, north = max(latitude.min() - margin, -90), min(latitude.max() + margin, 90)
    return Box(longitude.min() - margin, longitude.max() + margin, south, north).with_margin()
