"""The Start page: from a question to the view that answers it, on the catalog that is open."""

from contextlib import suppress

from dash import html
from dash.development.base_component import Component

from analytics.core import QuakelensError
from app.access import may_edit
from app.seminar.cards import example_cards, report_button
from app.seminar.questions import QUESTIONS, Question
from app.store.catalogs import load_catalog
from app.view.address import Address
from app.view.controls import button, icon
from app.view.manual_links import manual_link
from app.view.page import Page


def _layout(address: Address) -> Component:
    name = "this catalog"
    with suppress(QuakelensError):
        name = load_catalog(address.catalog_id).name
    buttons = [
        report_button("primary"),
        button("Open your own file", "folder2-open", **{"data-upload": "catalog"}) if may_edit() else None,
        manual_link(
            [icon("book"), "First steps"], "first-analysis", className="btn btn-sm btn-outline-secondary"
        ),
    ]
    about = "Each question opens a view of the selected events. Report answers the main ones as a talk."
    heading = html.Div([html.H2(f"What would you like to know about {name}?"), html.P(about)])
    groups = [
        html.Section([html.H3(title), *map(_question, questions)], className="ql-card")
        for title, questions in QUESTIONS.items()
    ]
    header = html.Header([heading, html.Div(buttons, className="ql-actions")])
    return html.Div([header, html.Div(groups, className="ql-questions"), example_cards()], id="start")


def _question(question: Question) -> Component:
    return html.A(
        [html.Span(question.text), html.Small(question.terms)],
        href=Address(question.path, {"view": question.view}).url,
        **{"data-path": question.path, "data-view": question.view},
    )


PAGE = Page("/start", "Start", layout=_layout)
