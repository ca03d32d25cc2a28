import json
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest

from analytics.catalog.magnitudes import ENERGY_CLASS
from app.pages import stationarity as page
from benchmarks.validation.stationarity import catalog_with_b

CATALOG = catalog_with_b(np.ones(1_500))
VIEWS = {view.slug: view for view in page.VIEWS}


def drawn(view, catalog, options=None, **settings):
    known = {name: value for name, value in settings.items() if name in view.declared()}
    result = view.analysis(catalog, view.analysis.settings(**known))
    json.dumps(result.to_json(), allow_nan=False)
    charts = view.charts(result, options or view.options())
    for chart in charts:
        go.Figure({"data": chart.traces, "layout": chart.layout})
    texts = [result.finding(), *result.notes, *(str(table.texts()) for table in result.tables())]
    return " ".join(texts), charts


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("shuffles", [0, 1])
@pytest.mark.parametrize("slug", VIEWS)
def test_too_few_shuffles_give_no_verdict_and_no_blanks(slug, shuffles):
    text, _ = drawn(VIEWS[slug], CATALOG, shuffles=shuffles, series="interval")
    assert "nan" not in text
    assert slug in ("parts", "crossing") or "at least 19" in text


@pytest.mark.parametrize("drawing", ["heat-map", "difference", "surface"])
def test_each_drawing_of_the_distribution_function(drawing):
    view = VIEWS["changes"]
    _, (_, chart, *_) = drawn(view, CATALOG, view.options(drawing=drawing), shuffles=0)
    assert chart.traces[0]["type"] == ("surface" if drawing == "surface" else "heatmap")
    assert (chart.traces[0]["z"].min() < 0) == (drawing == "difference")


@pytest.mark.parametrize("slug", VIEWS)
def test_energy_classes_are_not_called_magnitudes(slug):
    text, charts = drawn(VIEWS[slug], replace(CATALOG, scale=ENERGY_CLASS), shuffles=19)
    words = (
        text + str([(chart.title, chart.caption, chart.layout.get("xaxis")) for chart in charts])
    ).split()
    assert not {"magnitudes", "Mc", "b"} & set(words)
