"""A result on the page: the finding, figures, tables, notes and the folded method."""

import json
from collections.abc import Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from analytics.core import Result, Table
from app.figures.chart import Chart
from app.view.controls import icon
from app.view.request import ViewRequest

_MOST_ROWS = 200
GRAPH_CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "responsive": True,
    "modeBarButtonsToRemove": ["toImage", "autoScale2d", "lasso2d", "select2d"],
}


def message(text: str, kind: str = "info", actions: Sequence[Component] = ()) -> Component:
    """A sentence in place of a result. `kind` is info, problem or waiting."""
    symbol = {"info": "info-circle", "problem": "exclamation-triangle", "waiting": "hourglass-split"}[kind]
    return html.Div(
        [icon(symbol), html.Span(text), *actions], className=f"ql-message ql-{kind}", role="status"
    )


def result_view(request: ViewRequest, result: Result, dark: bool) -> list[Component]:
    view = request.view
    charts = view.charts(result, request.options)
    finding = html.P(result.finding(), id="finding", role="status")
    actions = html.Div(list(view.actions(result, request.options)), className="ql-actions")
    figures = [chart_card(chart, f"{view.slug}-{number}", dark) for number, chart in enumerate(charts)]
    return [
        html.Div([finding, actions], className="ql-finding"),
        html.Div(figures, className="ql-charts"),
        notes_card(result.notes),
        html.Div([table_card(table) for table in result.tables()], className="ql-tables"),
        folded("Method", dcc.Markdown(view.method)),
    ]


def chart_card(chart: Chart, name: str, dark: bool) -> Component:
    config = {**GRAPH_CONFIG, **chart.config}
    graph = dcc.Graph(id={"chart": name}, figure=chart.figure(dark), config=config, responsive=True)
    parts = [html.Header([html.H2(chart.title), html.Small(chart.caption)]), graph]
    return html.Section(parts, className=f"ql-card ql-chart ql-{chart.size}")


def table_card(table: Table) -> Component:
    aligned = ["ql-numeric" if column.format else "" for column in table.columns]
    head = html.Tr([html.Th(c.label, className=a) for c, a in zip(table.columns, aligned, strict=True)])
    body = []
    for number, texts in enumerate(table.texts()[:_MOST_ROWS]):
        choosing: dict[str, Any] = {}
        if table.row_settings:
            choosing = {"tabIndex": 0, "data-changes": json.dumps(dict(table.row_settings[number]))}
        body.append(
            html.Tr([html.Td(t, className=a) for t, a in zip(texts, aligned, strict=True)], **choosing)
        )
    grid = html.Div(html.Table([html.Thead(head), html.Tbody(body)]), className="ql-scroll")
    return html.Section([html.Header(html.H2(table.title)), grid], className="ql-card ql-table")


def notes_card(notes: Sequence[str]) -> Component:
    return html.Ul([html.Li(note) for note in notes], className="ql-notes", hidden=not notes)


def folded(title: str, *content: Component) -> Component:
    return html.Details([html.Summary(title), *content], className="ql-card ql-folded")
