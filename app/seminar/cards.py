"""What the Start and Views pages share: the examples, and the buttons that put a talk on stage."""

from contextlib import suppress

from dash import html
from dash.development.base_component import Component

from analytics.core import QuakelensError
from app.access import may_edit
from app.pages import view_request
from app.seminar.deck import EXAMPLE_TALK
from app.seminar.examples import EXAMPLES, Example
from app.seminar.paper_tables import beside_the_paper
from app.view.controls import button
from app.view.links import link
from app.view.render import table_grid


def example_cards() -> Component:
    heading = html.H2("The papers' examples, on the Global CMT catalog")
    cards = html.Div([_example(example) for example in EXAMPLES], className="ql-examples")
    return html.Section(
        [
            html.Header([heading, *stage_buttons(EXAMPLE_TALK, "outline-secondary")], className="ql-heading"),
            cards,
        ]
    )


def stage_buttons(talk_id: str, kind: str = "primary") -> list[Component]:
    return [
        button("Present", "easel", kind, **{"data-present": talk_id}),
        button("Export as HTML", "download", **{"data-export-talk": talk_id}),
    ]


def report_button(kind: str) -> Component:
    hint = "Make a talk of the main findings on the selected events"
    return button(
        "Report", "file-earmark-slides", kind, title=hint, **{"data-report": "keep" if may_edit() else ""}
    )


def _example(example: Example) -> Component:
    parts = [html.H3(link(example.title, example.address)), html.Small(example.paper), html.P(example.about)]
    if example.figures:
        result = None
        with suppress(QuakelensError):
            result = view_request(example.address).ready_result()
        parts.append(table_grid(beside_the_paper(example, result)))
        parts.append(None if result else html.Small("Open it to compute ours."))
    return html.Article(parts, className="ql-card ql-table")
