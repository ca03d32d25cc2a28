"""Builds plotly figures as plain dictionaries, which is many times faster than plotly's checked objects.

The tests pass every view's figures through those checks instead.
"""

import base64
import html
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analytics.core import SECOND_US
from analytics.core.times import iso_times
from quakelens.figures.theme import BLUE, INK, MUTED, TEMPLATE, darkened

Axis = dict[str, Any]
Size = Literal["main", "wide", "half", "third"]
_BINARY_FROM = 200


def safe(text: object) -> str:
    """Users' text for a figure, where plotly would otherwise interpret tags and templates."""
    return html.escape(str(text), quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def axis(title: str, *, log: bool = False, **layout: Any) -> Axis:
    logarithmic = {"type": "log", "minorloglabels": "none"} if log else {}
    return {"title": {"text": title}, **logarithmic, **layout}


def time_axis(relative_time: bool, **layout: Any) -> Axis:
    title, kind = ("Time, s", "linear") if relative_time else ("Time, UTC", "date")
    return axis(title, **{"type": kind, "calendar": "gregorian", **layout})


def is_time_axis(axis: Axis) -> bool:
    """Plotly ignores the calendar of an axis in seconds, so it tells that axis from others."""
    return axis.get("type") == "date" or (axis.get("type") == "linear" and "calendar" in axis)


def time_values(time_us: ArrayLike, relative_time: bool) -> NDArray[Any]:
    """Times for a `time_axis`. Dates go as text, because plotly shifts numbers to the browser's zone."""
    return np.asarray(time_us).astype(np.int64) / SECOND_US if relative_time else iso_times(time_us, "ms")


class Chart:
    """One figure and its title.

    `size` is its place on the page: `main` fills the first screen, `wide` takes a row, and `half` and
    `third` share one. Further keywords, here and on traces, are plotly's own, as nested dictionaries.
    """

    def __init__(
        self, title: str, x: Axis | None = None, y: Axis | None = None, size: Size = "half", **layout: Any
    ) -> None:
        self.title = title
        self.size = size
        self.caption = ""
        self.traces: list[dict[str, Any]] = []
        self.layout: dict[str, Any] = {"shapes": [], **layout}
        self.layout.update({name: value for name, value in (("xaxis", x), ("yaxis", y)) if value})
        self.config: dict[str, Any] = {}

    def add(self, kind: str, name: str = "", **trace: Any) -> None:
        """Add a trace of any plotly type. One without a name stays out of the legend."""
        self.traces.append({"type": kind, "name": name, "showlegend": bool(name), **trace})

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        name: str = "",
        color: str = BLUE,
        *,
        dash: str = "solid",
        width: float = 2.2,
        shape: str = "linear",
        **trace: Any,
    ) -> None:
        line = {"color": color, "dash": dash, "width": width, "shape": shape}
        self.add("scatter", name, **{"x": x, "y": y, "mode": "lines", "line": line, **trace})

    def points(
        self,
        x: ArrayLike,
        y: ArrayLike,
        name: str = "",
        color: str | ArrayLike = INK,
        *,
        size: ArrayLike = 6,
        symbol: str = "circle",
        marker: dict[str, Any] | None = None,
        **trace: Any,
    ) -> None:
        """Add many markers last, and round: only then can assets/plot/crowds.js paint them quickly."""
        # Plotly would give markers of several sizes white rims.
        rim = {"line": {"width": 0}} if np.ndim(size) else {}
        style = {"color": color, "size": size, "symbol": symbol, **rim, **(marker or {})}
        self.add("scatter", name, x=x, y=y, mode="markers", marker=style, **trace)

    def bars(self, x: ArrayLike, y: ArrayLike, name: str = "", color: str = BLUE, **trace: Any) -> None:
        self.add("bar", name, x=x, y=y, marker={"color": color, "line": {"width": 0}}, **trace)

    def band(
        self, x: ArrayLike, low: ArrayLike, high: ArrayLike, name: str = "", color: str = BLUE, **trace: Any
    ) -> None:
        """Shade between two curves, where both are finite. Add it before the lines it lies under."""
        shown = np.isfinite(low) & np.isfinite(high)
        along, below, above = (np.asarray(values)[shown] for values in (x, low, high))
        outline = {"x": np.concatenate([along, along[::-1]]), "y": np.concatenate([below, above[::-1]])}
        style = {"mode": "none", "fill": "toself", "fillcolor": color, "opacity": 0.2, "hoverinfo": "skip"}
        self.add("scatter", name, **{**outline, **style, **trace})

    def vline(self, x: float | str, label: str = "", color: str = MUTED, dash: str = "dash") -> None:
        place = {"x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "y domain"}
        self._guide(place, label, color, dash, {"xanchor": "left", "yanchor": "top"})

    def hline(self, y: float, label: str = "", color: str = MUTED, dash: str = "dash") -> None:
        place = {"y0": y, "y1": y, "x0": 0, "x1": 1, "xref": "x domain"}
        self._guide(place, label, color, dash, {"xanchor": "right", "yanchor": "bottom"})

    def gesture(self, name: str, **details: Any) -> None:
        """Let clicks, drags or zooms change settings, through `quakelens.gestures[name]` in assets/."""
        self.layout.setdefault("meta", {}).setdefault("gestures", []).append({"name": name, **details})

    def click_sets(self, flag: str, source: Literal["x", "y", "customdata"] = "x") -> None:
        """A click on a point writes its x, y or customdata into a setting."""
        self.gesture("pick", flag=flag, source=source)

    def drag_sets_period(self, start: str = "start", end: str = "end") -> None:
        """A drag along the time axis writes its ends into two settings: by default, the selection's."""
        self.layout.update(dragmode="select", selectdirection="h")
        self.gesture("period", start=start, end=end)

    def figure(self, dark: bool = False) -> dict[str, Any]:
        figure: dict[str, Any] = _encoded(
            {"data": self.traces, "layout": {"template": TEMPLATE, **self.layout}}
        )
        return darkened(figure) if dark else figure

    def _guide(
        self, place: dict[str, Any], label: str, color: str, dash: str, anchor: dict[str, str]
    ) -> None:
        text = {"text": label, "textposition": "end", "textangle": 0, "font": {"color": color, "size": 12}}
        line = {"color": color, "dash": dash, "width": 1.3}
        self.layout["shapes"].append({"type": "line", **place, "line": line, "label": {**text, **anchor}})


def _encoded(part: Any) -> Any:
    """JSON types only, with long numeric arrays in plotly's binary form."""
    if isinstance(part, dict):
        return {key: _encoded(value) for key, value in part.items()}
    if isinstance(part, list | tuple):
        if part and isinstance(part[0], str) and all(type(value) is str for value in part):
            return list(part)
        return [_encoded(value) for value in part]
    if isinstance(part, np.ndarray) and part.dtype.kind in "fiu" and part.size >= _BINARY_FROM:
        dtype = "f4" if part.dtype == np.float32 else "f8"
        data = base64.b64encode(np.ascontiguousarray(part, dtype=f"<{dtype}").data).decode()
        shape = {"shape": ",".join(map(str, part.shape))} if part.ndim > 1 else {}
        return {"dtype": dtype, "bdata": data, **shape}
    return part.tolist() if isinstance(part, np.ndarray | np.generic) else part
