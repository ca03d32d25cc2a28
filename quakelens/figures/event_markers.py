"""How an event looks wherever it is drawn: sized by magnitude, coloured by a quantity, with hover text."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from analytics.catalog.events import Markers
from analytics.core import DAY_US, SECOND_US, YEAR_US, BoolArray, FloatArray
from analytics.core.formatting import signed
from analytics.core.round_numbers import round_values
from analytics.core.times import iso_times
from quakelens.figures.basemap import BaseMap, color_bar
from quakelens.figures.chart import safe
from quakelens.figures.raster import color_scale
from quakelens.figures.theme import FAINT, INK, MUTED

Coloring = Literal["depth", "time", "magnitude"]
Draw = Callable[..., None]
"""A map's `places`, or a plain chart's `points`."""

# Lightness falls steadily, for colour blindness, and both ends show on both themes.
_WARM_TO_COOL = ("#f7b23b", "#ee7545", "#cf4576", "#913bb3", "#3e4fd6")
_LARGEST_PIXELS = 19
_LARGEST_IN_PLOTLY_LEGEND = 16
_MOST_RIMMED = 150


@dataclass(frozen=True)
class MarkerStyle:
    markers: Markers
    ranges: Mapping[str, tuple[float, float]]
    coloring: Coloring = "depth"
    enlarged: float = 1.0
    crowd: int = 0
    """How many markers share the figure, if more than these."""

    def draw(
        self, draw: Draw, x: FloatArray, y: FloatArray, *, with_key: bool = True, with_times: bool = False
    ) -> None:
        """The weak events, then the strongest with a rim."""
        size, hover, count = self.sizes(), hover_text(self.markers), len(self.markers)
        shares, scale = self._colors()
        first_rimmed = max(0, count - min(_MOST_RIMMED, count // 20 + 5))
        weak, strong = slice(first_rimmed), slice(first_rimmed, None)

        def times(part: slice | BoolArray) -> dict[str, Any]:
            return {"meta": {"times": self.markers.time_us[part] / 1_000}} if with_times else {}

        def draw_part(part: slice, **marker: Any) -> None:
            color = shares[part] if scale else _WARM_TO_COOL[1]
            text = {**hover, "text": hover["text"][part], "customdata": hover["customdata"][part]}
            draw(
                x[part],
                y[part],
                "",
                color,
                size=size[part],
                marker={**scale, **marker},
                **text,
                **times(part),
            )

        draw_part(weak, opacity=0.75, showscale=False)
        draw_part(strong, opacity=1, line={"color": INK, "width": 0.7}, showscale=with_key and bool(scale))
        unknown = np.isnan(shares)
        if scale and unknown.any():
            name = f"No {self.coloring}" if with_key else ""
            draw(x[unknown], y[unknown], name, FAINT, size=size[unknown], hoverinfo="skip", **times(unknown))
        if with_key:
            self._draw_size_key(draw)

    def draw_playable(self, chart: BaseMap, events: int = 0) -> None:
        """On a map that can be played through time. `events` is how many there are, if not all are drawn."""
        markers = self.markers
        self.draw(chart.places, markers.longitude, markers.latitude, with_times=True)
        start, end = (time_us / 1_000 for time_us in self.ranges["time"])
        if end > start:
            facts = {"isRelative": markers.relative_time, "isThinned": events > len(markers)}
            chart.ground["playback"] = {"start": start, "end": end, **facts}

    def sizes(self, magnitude: FloatArray | None = None) -> NDArray[np.float32]:
        """Diameters in pixels, growing by a constant factor for each unit. A crowd starts smaller."""
        magnitude = self.markers.magnitude if magnitude is None else magnitude
        low, high = self.ranges.get("magnitude", (0, 0))
        smallest = float(np.interp(math.log10(max(len(self.markers), self.crowd, 1)), (1, 4), (8, 2.6)))
        share = np.nan_to_num((magnitude - low) / max(high - low, 2))
        return np.asarray(self.enlarged * smallest * (_LARGEST_PIXELS / smallest) ** share, dtype=np.float32)

    def _draw_size_key(self, draw: Draw) -> None:
        if "magnitude" not in self.ranges:
            return
        low, high = self.ranges["magnitude"]
        is_narrow = high - low < 1
        values = (
            np.unique(np.round([low, high], 2))
            if is_narrow
            else round_values(low, high, 8 if high - low > 4 else 4)
        )
        weakest = np.fmin.reduce(self.markers.magnitude, initial=np.nan)
        for value, size in zip(values, self.sizes(values), strict=True):
            if size <= _LARGEST_IN_PLOTLY_LEGEND and not value < weakest - 0.5:
                name = f"{self.markers.scale.symbol} {signed(value)}"
                draw([np.nan], [np.nan], name, MUTED, size=float(size), hoverinfo="skip")

    def _colors(self) -> tuple[NDArray[np.float32], dict[str, Any]]:
        """Each event's place on the colour bar, from 0 to 1, and the bar; none if the quantity is unknown."""
        if self.coloring not in self.ranges:
            return np.zeros(len(self.markers), np.float32), {}
        low, high = self.ranges[self.coloring]
        high = high if high > low else low + 1
        markers, power, colors = self.markers, 1.0, _WARM_TO_COOL[::-1]
        ticks = round_values(low, high, 7)
        labels = [signed(tick) for tick in ticks]
        if self.coloring == "time":
            title, values = (
                "Time, s" if markers.relative_time else "Time, UTC",
                markers.time_us.astype(np.float64),
            )
            ticks, labels = _time_ticks(low, high, markers.relative_time)
        elif self.coloring == "magnitude":
            title, values, colors = markers.scale.axis, markers.magnitude, _WARM_TO_COOL
        else:
            title, values = "Depth, km", markers.depth_km
            if (
                high > 150 and low < 50
            ):  # Most events are shallow, so the shallow end gets more of the colours.
                ticks = np.array(
                    [tick for tick in (0, 10, 30, 70, 150, 300, 450, 600) if low <= tick <= high]
                )
                power, labels = 0.5, [f"{tick:g}" for tick in ticks]

        def share(value: FloatArray) -> FloatArray:
            upward = np.clip((value - low) / (high - low), 0, 1) ** power
            return 1 - upward if self.coloring == "depth" else upward

        bar = color_bar(title, tickvals=share(ticks).tolist(), ticktext=labels)
        return share(values).astype(np.float32), {
            "colorscale": color_scale(colors),
            "cmin": 0,
            "cmax": 1,
            "colorbar": bar,
        }


def hover_text(markers: Markers) -> dict[str, Any]:
    """Keywords for a trace of these events. What no event has is left out.

    With them, `chart.gesture("event")` lets a click show an event on the map of epicentres.
    """
    if markers.relative_time:
        times = [f"{time_us / SECOND_US:.9g} s" for time_us in markers.time_us.tolist()]
    else:
        times = [moment.replace("T", " ") for moment in iso_times(markers.time_us, "s").tolist()]
    text = [
        f"{time}<br>{safe(place)}" if place else time
        for time, place in zip(times, markers.places, strict=True)
    ]
    columns = (markers.magnitude, markers.latitude, markers.longitude, markers.depth_km)
    parts = (
        f"<b>{markers.scale.symbol} %{{customdata[0]:.2~f}}</b><br>",
        "Latitude %{customdata[1]:.3~f}°, ",
        "longitude %{customdata[2]:.3~f}°",
        ", %{customdata[3]:.1~f} km deep",
    )
    size, *where = (
        part if np.isfinite(column).any() else "" for part, column in zip(parts, columns, strict=True)
    )
    template = f"{size}%{{text}}<br>{''.join(where)}".removesuffix("<br>") + "<extra></extra>"
    return {
        "text": text,
        "customdata": np.column_stack((*columns, markers.numbers)).astype(np.float32),
        "hovertemplate": template,
    }


def _time_ticks(first_us: float, last_us: float, relative_time: bool) -> tuple[FloatArray, list[str]]:
    if relative_time:
        seconds = round_values(first_us / SECOND_US, last_us / SECOND_US, 7)
        return seconds * SECOND_US, [f"{tick:g}" for tick in seconds]
    if last_us - first_us > 4 * YEAR_US:
        years = round_values(1970 + first_us / YEAR_US, 1970 + last_us / YEAR_US, 7)
        return (years - 1970) * YEAR_US, [f"{year:g}" for year in years]
    ticks = np.linspace(first_us, last_us, 5)
    unit: Literal["D", "m"] = "D" if last_us - first_us > 5 * DAY_US else "m"
    return ticks, [moment.replace("T", "<br>") for moment in iso_times(ticks, unit).tolist()]
