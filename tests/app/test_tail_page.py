"""The figures' unit of time, and saving a run of the cascade as a catalog."""

import flask
import pytest

from analytics.api import analyse
from analytics.catalog.synthetic import synthetic_catalog
from analytics.core import QuakelensError
from app.pages.tail import VIEWS, save_cascade
from app.store.catalogs import load_catalog
from quakelens.figures.tail.pareto import pareto_charts


def request(body, is_guest=False):
    context = flask.Flask("app").test_request_context(json=body)
    with context:
        flask.g.is_guest = is_guest
        return save_cascade()


def test_a_horizon_shorter_than_a_month_is_not_drawn_in_years():
    result = analyse("tail", synthetic_catalog(2_000), horizon="30min")
    law, horizons = pareto_charts(result)[:2]
    assert horizons.layout["xaxis"]["title"]["text"] == "Horizon, days"
    assert horizons.traces[-1]["x"] == pytest.approx([1 / 48])
    assert law.traces[-1]["y"].max() == pytest.approx(result.rate_per_year / 365.25)


def test_a_saved_run_is_a_synthetic_catalog():
    address = request({"events": "2000", "r2": "1", "m0": "3"})["address"]
    catalog = load_catalog(address["query"]["catalog"])
    assert (len(catalog), catalog.synthetic, catalog.magnitude.min()) == (2_000, True, 3)


@pytest.mark.parametrize(
    ("body", "words"),
    [([1], "JSON object"), ({"events": 5_000_000}, "at most 1,000,000"), ({"r3": 1}, "run away")],
)
def test_a_bad_run_is_refused(body, words):
    with pytest.raises(QuakelensError, match=words):
        request(body)


def test_a_guest_is_neither_offered_nor_allowed_to_save():
    with pytest.raises(QuakelensError, match="Guests"):
        request({}, is_guest=True)
    result, view = analyse("cascade", synthetic_catalog(100)), VIEWS[-1]
    assert "Save as catalog" in str(view.actions(result, view.options()))
    with flask.Flask("app").test_request_context():
        flask.g.is_guest = True
        assert "Save as catalog" not in str(view.actions(result, view.options()))
