"""A run of the cascade: its recurrence graph, what r₂ does to ξ, and b through time."""

import math

import numpy as np

from analytics.cascade.measures import SWEEP_EVENTS, SWEEP_TAILS
from analytics.cascade.run import Cascade
from analytics.tail.estimates import number
from analytics.tail.law import Band
from app.figures.chart import Chart, axis
from app.figures.tail.parts import banded_line, log_axis
from app.figures.theme import BLUE, FAINT, GREEN, INK, MUTED, ORANGE, VERMILION


def cascade_charts(result: Cascade) -> list[Chart]:
    return [_recurrence_graph(result), _bend(result), _through_time(result), _b_and_strongest(result)]


def _recurrence_graph(result: Cascade) -> Chart:
    graph = result.graph
    y = log_axis("Share of events", 0.4 / result.settings.events, 2)
    chart = Chart("Recurrence graph", axis("Magnitude"), y)
    hover = "%{x:.2f}: %{y:.3~g}<extra>%{fullData.name}</extra>"
    if result.real:
        chart.points(*result.real, "The selection, cumulative", FAINT, size=4, hovertemplate=hover)
    chart.line(
        graph.edges,
        graph.theory,
        f"Theory, b = {result.theoretical_b:.2f}",
        VERMILION,
        width=1.6,
        hovertemplate=hover,
    )
    chart.points(graph.edges, graph.cumulative, "Cascade, cumulative", INK, hovertemplate=hover)
    filled = graph.per_bin > 0
    per_bin = (graph.edges[filled] + 0.05, graph.per_bin[filled])
    chart.points(*per_bin, "Cascade, per 0.1", BLUE, symbol="diamond-open", hovertemplate=hover)
    return chart


def _bend(result: Cascade) -> Chart:
    legend = {"title": {"text": "Largest"}}
    chart = Chart(
        "What r₂ does to ξ", axis("r₂", log=True, dtick=1), axis("ξ, with 95% interval"), legend=legend
    )
    chart.caption = f"Runs of {SWEEP_EVENTS:,}; click to set r₂"
    for count, color in zip(SWEEP_TAILS, (ORANGE, BLUE, GREEN), strict=True):
        bends = [bend for bend in result.bends if bend.largest == count]
        weights, *band = np.array([(bend.r2, bend.xi, *bend.xi_interval) for bend in bends]).T
        banded_line(chart, weights, Band(*band), f"{count:,}", color, band_name="")
        chart.traces[-1].update(mode="lines+markers", marker={"size": 5})
    chart.hline(-0.2, "ξ = −0.2, usual in real catalogs")
    if result.settings.r2 and not math.isnan(result.xi):
        chart.points([result.settings.r2], [result.xi], "This run", VERMILION, size=10, hoverinfo="y")
    chart.click_sets("r2")
    return chart


def _through_time(result: Cascade) -> Chart:
    windows = result.windows
    chart = Chart("b through the run", axis("Time, years"), axis("b"))
    chart.points(windows.years, windows.b, "Windows", INK, size=4.5, hoverinfo="x+y")
    chart.line(windows.years, windows.theoretical_b, "Theory, from p", VERMILION, hoverinfo="x+y")
    strongest = np.argsort(windows.strongest)[-max(1, windows.count // 10) :]
    marks = {"size": 12, "symbol": "star", "text": windows.strongest[strongest].round(1), "hoverinfo": "text"}
    chart.points(
        windows.years[strongest], windows.b[strongest], "Those with the strongest events", BLUE, **marks
    )
    return chart


def _b_and_strongest(result: Cascade) -> Chart:
    windows = result.windows
    chart = Chart("b and the strongest event", axis("b of a window"), axis("Its strongest magnitude"))
    if not math.isnan(windows.correlation):
        chart.caption = (
            f"Rank correlation {number(windows.correlation)}; by chance ±{windows.chance_correlation:.2f}"
        )
    chart.points(windows.b, windows.strongest, color=INK if result.settings.drift else MUTED, hoverinfo="x+y")
    return chart
