import json
from dataclasses import replace

import pytest

from analytics.catalog.synthetic import synthetic_catalog
from app.pages import view_request
from app.seminar import deck
from app.seminar.deck import find_deck, keep_report, prepare_deck
from app.seminar.questions import QUESTIONS
from app.seminar.report import report_slides
from app.store.catalogs import add_catalog
from app.store.views import SavedView, Talk, all_slides
from app.view.address import Address
from app.view.page import Former

EVERY_QUESTION = [question for group in QUESTIONS.values() for question in group]
MAIN = [question.text for question in EVERY_QUESTION if question.in_report]


def slides_of(key):
    return json.loads(find_deck(key))["slides"]


def shown(view):
    return slides_of(prepare_deck.run({"talk": Talk.create(name="Friday", views=[view.id]).id}))


@pytest.fixture
def simulated():
    return add_catalog(synthetic_catalog(3_000, mc=4.0, years=30, aftershock_share=0.3))


@pytest.mark.parametrize("question", EVERY_QUESTION, ids=lambda question: question.view)
def test_every_question_leads_to_a_view(question):
    request = view_request(Address(question.path, {"view": question.view}))
    assert (request.page.path, request.view.slug) == (question.path, question.view)


def test_a_report_is_a_stored_talk_on_the_selected_events(simulated):
    made = keep_report.run({"catalog": simulated, "max-depth": "700", "mc": "9"})
    title, *answers = slides_of(made["deck"])
    assert title["style"] == "title"
    assert [slide["name"] for slide in answers] == MAIN
    rate = answers[MAIN.index("Did the rate change?")]["figure"]
    assert rate["layout"]["yaxis"]["title"]["text"] == "Events"
    for slide in answers:
        assert slide["figure"]["data"]
        assert slide["origin"]["selection"] == {"max-depth": "700"}
    assert prepare_deck.run({"talk": made["talk"]}) == made["deck"]


def test_a_report_says_what_five_events_cannot_tell_and_a_guests_is_not_stored():
    *answers, last = slides_of(prepare_deck.run({"report": {"catalog": add_catalog(synthetic_catalog(5))}}))
    refused = [text for text in MAIN if text in last["text"]]
    assert refused
    assert sorted([*(slide["name"] for slide in answers[1:]), *refused]) == sorted(MAIN)
    assert all_slides() == {}


def test_the_speakers_sentence_replaces_the_finding_and_the_warnings_stay(serve, simulated):
    query = {"catalog": simulated}
    [slide] = shown(SavedView.create(name="b", sentence="Mine.", path="/recurrence", query=query))
    [warning, *_] = view_request(Address("/recurrence", query)).result().warnings
    assert (slide["finding"], slide["warnings"][0]) == ("Mine.", warning)
    table = serve().get("/download/table/0/recurrence", query_string=query).text
    assert f'# warnings: ["{warning[:20]}' in table


def test_a_saved_figure_is_found_after_the_figures_have_moved(monkeypatch):
    address = Address("/", {"view": "timeline"})
    request = view_request(address)
    first, second, *_ = (chart.title for chart in request.charts(request.result()))
    by_title = SavedView.create(name="a", figures=[0], titles=[second, first], **address.to_json())
    assert [slide["title"] for slide in shown(by_title)] == [second]
    former = Former("/", "timeline", figures=(1, 0))
    monkeypatch.setattr(deck, "successors", lambda: {("/", "timeline"): (former, request.page, request.view)})
    assert [slide["title"] for slide in shown(SavedView.create(name="b", **address.to_json()))] == [second]


def test_a_report_passes_over_a_largest_event_that_has_too_few_aftershocks():
    events = synthetic_catalog(6_000, mc=4.0, years=30, aftershock_share=0.5)
    sizes = events.magnitude.copy()
    sizes[-1] = 9.5
    catalog = add_catalog(replace(events, magnitude=sizes))
    alone = view_request(Address("/aftershocks", {"catalog": catalog})).result()
    assert "too few to fit" in alone.finding()
    assert any("has more to fit" in warning for warning in alone.warnings)
    [slide] = [one for one in report_slides({"catalog": catalog})[1] if "aftershocks fade" in one.name]
    assert "decay with p" in view_request(Address(slide.path, slide.query)).result().finding()
