"""The level and the index against sample length."""

import numpy as np

from analytics.core import FloatArray
from analytics.stationarity.levels import Stationarity
from app.figures.chart import Chart, axis
from app.figures.theme import BLUE, GREEN, INK, MUTED, VERMILION


def level_chart(result: Stationarity) -> Chart:
    title = f"Self-consistent level of {result.wording.plural}"
    chart = _against_length(result, title, "Level ρ*", np.ones(len(result.levels)), "ε*")
    floor = result.floor
    ends = [floor.window_events, floor.window_events + floor.horizon_events]
    style = {"mode": "lines+markers", "marker": {"symbol": "triangle-up", "size": 9}, "hoverinfo": "x+name"}
    chart.line(ends, [floor.level * 0.93] * 2, "Floor", GREEN, width=3, **style)
    return chart


def index_chart(result: Stationarity) -> Chart:
    title = f"Index of non-stationarity of {result.wording.plural}"
    return _against_length(result, title, "Index J", _column(result, "stationary_level"), "J = 1")


def _against_length(result: Stationarity, title: str, name: str, unit: FloatArray, expected: str) -> Chart:
    length = _column(result, "length")
    chart = Chart(title, axis("Sample length N, events", log=True), axis(name, rangemode="tozero"))
    limit = _column(result, "limit") / unit
    if result.shuffles:
        low, high = (_column(result, f"shuffled_{end}") / unit for end in ("low", "high"))
        chart.band(length, low, high, "Shuffled, 95%", MUTED)
    marked = {"mode": "lines+markers", "marker": {"size": 6}} if length.size <= 20 else {}
    if (known := np.isfinite(limit)).any():
        chart.line(length[known], limit[known], "5% limit", VERMILION, dash="dot", width=1.6, **marked)
    chart.line(length, _column(result, "stationary_level") / unit, expected, INK, dash="dash", width=1.4)
    hover = "N = %{x:,}: %{y:.4f}<extra></extra>"
    chart.line(length, _column(result, "level") / unit, "Observed", BLUE, hovertemplate=hover, **marked)
    return chart


def _column(result: Stationarity, field: str) -> FloatArray:
    return np.array([getattr(level, field) for level in result.levels], float)
