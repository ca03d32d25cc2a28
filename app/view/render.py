"""A result on the page: the finding, figures, tables, notes, and the folded method and commands."""

import json
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from analytics.core import Caveat, QuakelensError, Result, Table
from app.store.catalogs import load_catalog
from app.view.address import Address
from app.view.controls import button, change_button, icon
from app.view.links import link
from app.view.manual_links import manual_link
from app.view.provenance import command_line, needs_export, provenance, python_lines
from app.view.reading_words import with_labels
from app.view.request import ViewRequest
from quakelens.figures.chart import Chart

_MOST_ROWS = 200
_FIGURE = re.compile(r"((?:\S{1,12} [=<>≤≥±] |\b[MK] |\([\d.]+–)[\d.,−]+)")
_GRAPH_CONFIG = {"displaylogo": False, "showSendToCloud": False, "responsive": True}
_UNWANTED_BUTTONS = ["toImage", "autoScale2d", "lasso2d", "zoomIn2d", "zoomOut2d"]


def message(text: str, kind: str = "info", actions: Sequence[Component] = ()) -> Component:
    """A sentence in place of a result. `kind` is info, problem or waiting."""
    symbol = {"info": "info-circle", "problem": "exclamation-triangle", "waiting": "hourglass-split"}[kind]
    return html.Div(
        [icon(symbol), html.Span(text), *actions], className=f"ql-message ql-{kind}", role="status"
    )


def result_view(request: ViewRequest, result: Result, tables: Sequence[Table], dark: bool) -> list[Component]:
    view, address = request.view, request.address
    charts = request.charts(result)
    origin = {"data-origin": json.dumps(provenance(request, result))}
    sentence = _with_figures_unbroken(view.finding(result, request.options))
    finding = html.P(sentence, id="finding", role="status", **origin)
    actions = html.Div(list(view.actions(result, request.options)), className="ql-actions")
    figures = [chart_card(chart, f"{view.slug}-{number}", dark) for number, chart in enumerate(charts)]
    table_cards = [
        table_card(table, Address(f"/download/table/{number}{address.path}", address.query).url)
        for number, table in enumerate(tables)
    ]
    return [
        html.Div([finding, actions], className="ql-finding"),
        html.Div(_warnings(result, address), id="warnings"),
        html.Div(figures, className="ql-charts"),
        notes_card([note for note in result.notes if note not in result.warnings]),
        html.Div(table_cards, className="ql-tables"),
        _method(request),
        _reproduction(request),
    ]


def _warnings(result: Result, address: Address) -> list[Component]:
    """What the reader warned of is cured on the Catalogs page."""
    from_reading = load_catalog(address.catalog_id).notes
    there = Address("/catalogs", {"catalog": address.catalog_id})
    way = link("How it was read", there, className="btn btn-sm btn-outline-primary")
    return [
        _warning(with_labels(caveat), way)
        if caveat in from_reading and not caveat.cure
        else warning_row(caveat)
        for caveat in result.warnings
    ]


def warning_row(caveat: Caveat) -> Component:
    return _warning(str(caveat), change_button(caveat.cure, caveat.changes) if caveat.cure else None)


def _warning(text: str, cure: Component | None) -> Component:
    return html.Div([icon("exclamation-triangle"), html.Span(text), cure], className="ql-warning")


def _method(request: ViewRequest) -> Component:
    more = manual_link("More in the manual", f"methods/{request.page.manual_name}")
    return folded("Method", dcc.Markdown(request.view.method), more)


def unfitted_view(request: ViewRequest, dark: bool) -> list[Component]:
    if request.awaits_events:
        return []
    try:
        charts = request.view.unfitted(request.events, request.settings)
    except QuakelensError:
        return []
    cards = [chart_card(chart, f"unfitted-{number}", dark) for number, chart in enumerate(charts)]
    return [html.Div(cards, className="ql-charts")] if cards else []


def _with_figures_unbroken(sentence: str) -> list[str | Component]:
    """Keeps "p < 0.001", "M 6.5" and "0.86 ± 0.01" on one line."""
    parts = _FIGURE.split(sentence)
    return [html.Span(part, className="text-nowrap") if n % 2 else part for n, part in enumerate(parts)]


def graph_config(chart: Chart) -> dict[str, Any]:
    # Without its button, a chart that selects by dragging could not return to that after a zoom.
    unwanted = (
        _UNWANTED_BUTTONS if chart.layout.get("dragmode") == "select" else [*_UNWANTED_BUTTONS, "select2d"]
    )
    return {**_GRAPH_CONFIG, "modeBarButtonsToRemove": unwanted, **chart.config}


def chart_card(chart: Chart, name: str, dark: bool) -> Component:
    graph = dcc.Graph(
        id={"chart": name}, figure=chart.figure(dark), config=graph_config(chart), responsive=True
    )
    export = button(
        "Export", "download", "link", title="Save as PDF, PNG or SVG", **{"data-export-figure": ""}
    )
    header = html.Header([html.H2(chart.title), html.Small(chart.caption), export])
    return html.Section([header, graph], className=f"ql-card ql-chart ql-{chart.size}")


def table_card(table: Table, csv_url: str = "") -> Component:
    cut = f"The first {_MOST_ROWS} of {len(table.rows):,} rows" if len(table.rows) > _MOST_ROWS else ""
    header = [html.H2(table.title), html.Small(cut)]
    if csv_url:
        header.append(button("CSV", "download", "link", title="Save as CSV", **{"data-download": csv_url}))
    return html.Section([html.Header(header), table_grid(table)], className="ql-card ql-table")


def table_grid(table: Table) -> Component:
    """Filled in by assets/shell/tables.js: a Dash component for each cell would double a redraw's time."""
    content = {
        "columns": [{"label": column.label, "isNumeric": bool(column.format)} for column in table.columns],
        "rows": replace(table, rows=table.rows[:_MOST_ROWS]).texts(),
        "changes": [dict(changes) for changes in table.row_settings[:_MOST_ROWS]],
    }
    cells: dict[str, Any] = {"data-table": json.dumps(content, ensure_ascii=False)}
    return html.Div(className="ql-scroll", **cells)


def notes_card(notes: Sequence[str]) -> Component:
    return html.Ul([html.Li(note) for note in notes], className="ql-notes", hidden=not notes)


def folded(title: str, *content: Component) -> Component:
    return html.Details([html.Summary(title), *content], className="ql-card ql-folded")


def _reproduction(request: ViewRequest) -> Component:
    blocks = [
        html.Div(
            [html.Pre(text, id=name), button("Copy", "copy", **{"data-copy": name})], className="ql-code"
        )
        for name, text in (("command-line", command_line(request)), ("python-lines", python_lines(request)))
    ]
    first = "First export the whole catalog as catalog.parquet, on the Catalogs page."
    return folded(
        "Reproduce: the command, and Python", html.P(first, hidden=not needs_export(request)), *blocks
    )
