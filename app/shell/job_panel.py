"""The progress strip, and the one background callback. assets/shell/jobs.js starts and stops it."""

from dash import ClientsideFunction, Dash, Input, Output, dcc, html
from dash.development.base_component import Component

from app.jobs.tasks import run_job
from app.view.controls import button

# The least pause. assets/shell/connection.js sets the pace.
_POLL_MS = 1


def job_panel() -> Component:
    stores = (
        "job-wanted",
        "job-started",
        "job-stop",
        "job-progress",
        "job-partial",
        "job-ended",
        "job-outcome",
    )
    strip = [
        html.Span(id="job-stage"),
        html.Progress(id="job-bar", max="1", **{"aria-labelledby": "job-stage"}),
        button("Cancel", id="job-cancel"),
    ]
    return html.Div(
        [html.Div(strip, id="job-strip", role="status"), *(dcc.Store(id=name) for name in stores)]
    )


def register_jobs(app: Dash) -> None:
    app.callback(
        Output("job-ended", "data"),
        Input("job-started", "data"),
        background=True,
        interval=_POLL_MS,
        progress=[Output("job-progress", "data")],
        cancel=[Input("job-stop", "data")],
        prevent_initial_call=True,
    )(run_job)
    for store, handler in (("job-wanted", "want"), ("job-progress", "advance"), ("job-ended", "finish")):
        app.clientside_callback(
            ClientsideFunction("jobs", handler), Input(store, "data"), prevent_initial_call=True
        )
