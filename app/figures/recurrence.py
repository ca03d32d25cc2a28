from analytics.recurrence.graph import Recurrence
from app.figures.chart import Chart, axis
from app.figures.theme import BLUE, INK, VERMILION


def frequency_magnitude(result: Recurrence) -> Chart:
    chart = Chart(
        "Frequency–magnitude distribution", axis(result.scale.axis), axis("Events", log=True), "main"
    )
    chart.points(result.centres, result.counts, "Per bin", BLUE, symbol="diamond-open")
    chart.points(result.centres, result.counts[::-1].cumsum()[::-1], "Cumulative", INK)
    complete = result.centres[result.centres >= result.mc]
    chart.line(complete, result.n * 10 ** (-result.b * (complete - result.mc)), "Fit", VERMILION)
    chart.vline(result.mc, f"{result.scale.symbol}c")
    chart.click_sets("mc")
    return chart
