"""The one callback that draws every view."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from dash import Dash, Input, Output, ctx, html, no_update
from dash.development.base_component import Component

from analytics.core import QuakelensError, Result
from analytics.core.settings import written
from app.jobs.manager import JobManager
from app.jobs.tasks import UNEXPECTED
from app.pages import view_request
from app.seminar.paper_tables import view_tables
from app.shell.analysis_task import analysis_job
from app.shell.site import all_pages
from app.store.results import find_result
from app.view.address import Address
from app.view.controls import button
from app.view.render import message, result_view, unfitted_view
from app.view.request import ViewRequest
from app.view.selection_task import failure_of, selection_job

log = logging.getLogger(__name__)


@dataclass
class Drawing:
    body: list[Component] = field(default_factory=list)
    count: str = "No events selected"
    share: float = 0.0
    job: dict[str, Any] | None = None
    """The job that this view waits for. The browser starts it, unless it is already running."""
    chosen: dict[str, str] = field(default_factory=dict)
    """What the analysis chose for unset settings, to show in their empty controls."""
    is_waiting: bool = False
    """There is nothing to show until the job reports."""


def register_drawing(app: Dash, jobs: JobManager) -> None:
    @app.callback(
        Output("view-body", "children"),
        Output("drawn", "data"),
        Input("address", "data"),
        Input("theme", "data"),
        Input("job-outcome", "data"),
        Input("job-partial", "data"),
        prevent_initial_call=True,
    )
    def redraw(address: dict[str, Any] | None, theme: str, outcome: dict[str, Any] | None, _: Any) -> Any:
        if not address:
            return [], None
        place, dark = Address.from_json(address), theme == "dark"
        drawing = draw(place, dark, outcome or {})
        if drawing.job and drawing.is_waiting and "address.data" in ctx.triggered_prop_ids:
            drawing.job["ticket"], is_done = jobs.head_start(drawing.job)
            drawing = draw(place, dark, {}) if is_done else drawing
        # The last result fades meanwhile, and plotly changes its figures faster than it makes new ones.
        keeps_last = drawing.is_waiting and list(ctx.triggered_prop_ids) == ["address.data"]
        facts = {name: getattr(drawing, name) for name in ("count", "share", "job", "chosen")}
        body = no_update if keeps_last else drawing.body
        return body, {**facts, "address": address, "keepsLast": keeps_last}


def draw(address: Address, dark: bool, outcome: Mapping[str, Any]) -> Drawing:
    drawing = Drawing()
    page = all_pages().get(address.path)
    has_views = bool(page and page.views)
    try:
        if job := selection_job(address):
            drawing.job = None if has_views or failure_of(job, outcome) else job
        else:
            events = address.events()
            total = len(events.source or events)
            drawing.count, drawing.share = f"{len(events):,} of {total:,} events", len(events) / total
        if has_views:
            _draw_view(drawing, view_request(address), dark, outcome)
        if job and drawing.job:
            drawing.count = "Declustering…"
    except QuakelensError as error:
        drawing.body = [message(str(error), "problem")] if has_views else []
    except Exception as error:
        log.exception("Could not draw %s", address.url)
        drawing.body = [message(UNEXPECTED.format(type(error).__name__), "problem")]
    return drawing


def _draw_view(drawing: Drawing, request: ViewRequest, dark: bool, outcome: Mapping[str, Any]) -> None:
    has_failed = outcome.get("key") == request.key and "error" in outcome
    try:
        result = request.ready_result()
        if result is None and has_failed and not outcome["retry"]:
            raise QuakelensError(outcome["error"])  # The analysis refused in a job, rather than here.
    except QuakelensError as error:
        drawing.body = [message(str(error), "problem"), *unfitted_view(request, dark)]
        return
    status = html.Div()
    if result is None:
        result = None if request.awaits_events else find_result(request.partial_key)
        if has_failed:
            again = button("Run again", "arrow-repeat", **{"data-retry": ""})
            status = message(outcome["error"], "problem", [again])
        else:
            drawing.job, drawing.is_waiting = analysis_job(request), result is None
            status = status if result else message("Computing…", "waiting")
    drawing.body = [status]
    if result:
        drawing.body += result_view(request, result, view_tables(request, result), dark)
        drawing.chosen = _chosen(request, result)


def _chosen(request: ViewRequest, result: Result) -> dict[str, str]:
    unset = (item for item in request.settings.declared().values() if not item.default)
    values = {item.flag: getattr(result.settings, item.name, None) for item in unset}
    return {flag: written(float(f"{v:.6g}") if isinstance(v, float) else v) for flag, v in values.items()}
