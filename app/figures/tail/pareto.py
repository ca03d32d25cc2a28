"""The fitted tail, and what it says about the years ahead."""

import numpy as np

from analytics.core.wording import chance_text, given_percent
from analytics.tail.estimates import number
from analytics.tail.pareto import Tail
from app.figures.chart import Chart, axis
from app.figures.tail.parts import banded_line, log_axis, quantile_chart, size_range, tail_axis
from app.figures.theme import INK, VERMILION


def pareto_charts(result: Tail) -> list[Chart]:
    return [
        _observed_tail(result),
        _quantile_by_horizon(result),
        _return_periods(result),
        _chance(result),
        quantile_chart(result.quantile_plot, result.size_scale.axis),
    ]


def _observed_tail(result: Tail) -> Chart:
    magnitudes, rates = result.observed
    curves = result.curves
    chart = Chart("The tail and its law", axis(result.size_scale.axis), tail_axis(rates))
    chart.caption = "Click to set the threshold"
    banded_line(chart, curves.magnitudes, curves.yearly_rate, "Generalized Pareto", floor=rates.min() / 1e4)
    thresholds = np.round(magnitudes + result.threshold - result.edge, 6)
    hover = "%{customdata:.4~g} and above: %{y:.3~g} a year<extra></extra>"
    chart.points(
        magnitudes, rates, f"{result.n:,} events", INK, size=5, customdata=thresholds, hovertemplate=hover
    )
    if result.mmax < curves.magnitudes[-1]:
        chart.vline(result.mmax, result.mmax_label)
    chart.click_sets("threshold", "customdata")
    return chart


def _quantile_by_horizon(result: Tail) -> Chart:
    curves, settings = result.curves, result.settings
    quantile = f"{given_percent(settings.probability)} quantile"
    chart = Chart(
        "The largest event to expect",
        log_axis("Horizon, years", curves.years[0], curves.years[-1]),
        axis(result.size_scale.axis, range=size_range(curves.quantile, result.largest)),
    )
    banded_line(chart, curves.years, curves.quantile, quantile)
    name = f"{number(result.quantile)} in {result.horizon_text}"
    chart.points([settings.horizon_years], [result.quantile], name, VERMILION, size=10, hoverinfo="name")
    chart.hline(result.largest, "largest observed")
    return chart


def _return_periods(result: Tail) -> Chart:
    curves = result.curves
    magnitudes, rates = result.observed
    chart = Chart(
        "Return periods",
        log_axis("Return period, years", curves.years[0], curves.years[-1]),
        axis(result.size_scale.axis, range=size_range(curves.return_level, result.largest)),
        "third",
    )
    banded_line(chart, curves.years, curves.return_level)
    hover = "%{y:.2f}: once in %{x:.3~g} years<extra></extra>"
    chart.points(1 / rates, magnitudes, "Observed", INK, size=4.5, hovertemplate=hover)
    return chart


def _chance(result: Tail) -> Chart:
    curves, hazard = result.curves, result.hazard
    chart = Chart(
        f"Chance within {result.horizon_text}",
        axis(result.size_scale.axis),
        axis("Chance of exceeding", range=[-0.02, 1.03], tickformat=".0%"),
        "third",
    )
    banded_line(chart, curves.magnitudes, curves.chance)
    chart.traces[-1].update(
        customdata=curves.magnitudes.round(2), hovertemplate="%{x:.2f}: %{y:.1%}<extra></extra>"
    )
    name = f"{result.size_scale.symbol} {hazard.magnitude:g}: {chance_text(hazard.chance)}"
    chart.points([hazard.magnitude], [hazard.chance], name, VERMILION, size=10, hoverinfo="name")
    chart.click_sets("magnitude", "customdata")
    return chart
