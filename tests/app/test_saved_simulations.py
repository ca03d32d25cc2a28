import flask
import pytest

from analytics.core import QuakelensError
from app.pages.aftershocks.simulations import save_simulation


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ([1], "JSON object"),
        ({"catalog": "gcmt", "view": "clusters"}, "Only the ETAS views"),
        ({"catalog": "gcmt", "view": "etas-map"}, "not ready"),
        ({"catalog": "gcmt", "view": "etas-map", "length": "long"}, "Length to simulate"),
    ],
)
def test_a_simulation_that_cannot_be_saved_is_refused(body, words):
    with flask.Flask("app").test_request_context(json=body):
        flask.g.is_guest = False
        with pytest.raises(QuakelensError, match=words):
            save_simulation()
