"""Puts the dashboard together."""

import gc
import re
import zlib
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import dash.dash
import flask
import plotly
from dash import Dash

from analytics.core import QuakelensError
from app import config
from app.access.guard import CSRF_COOKIE, guard
from app.jobs.manager import JobManager
from app.pages import register_routes
from app.proxy import behind_proxy
from app.shell.draw import register_drawing
from app.shell.job_panel import register_jobs
from app.shell.layout import shell
from app.shell.routing import register_routing
from app.shell.site import all_pages
from app.shell.uploads import uploads
from quakelens.assets import ASSETS, dashboard_assets


class _Dashboard(Dash):
    def interpolate_index(self, **parts: Any) -> str:
        """Without Dash's polyfill for old browsers, which slows the handling of text in plotly threefold."""
        scripts = re.sub(r"<script [^>]*/deps/polyfill@[^>]*></script>", "", parts.pop("scripts"))
        return str(super().interpolate_index(scripts=scripts, **parts))


def create_dashboard() -> Dash:
    root = config.url_prefix()
    jobs = JobManager()
    server = flask.Flask("app", static_folder=None)
    # Dash would find the name by reading the stack and the path of every module: a tenth of the start.
    vars(dash.dash)["get_caller_name"] = lambda: "app"
    # Named "app", not after this module, or importing a page elsewhere would register it twice.
    app = _Dashboard(
        "app",
        server=server,
        title="Quakelens",
        update_title=None,
        index_string=server.jinja_env.get_template("index.html").render(root=root, plotly=plotly.__version__),
        assets_folder=str(ASSETS),
        include_assets_files=False,
        external_scripts=_asset_urls(".js"),
        external_stylesheets=[
            f"{root}bootstrap/bootstrap.min.css",
            f"{root}bootstrap/font/bootstrap-icons.min.css",
            *_asset_urls(".css"),
        ],
        requests_pathname_prefix=root,
        routes_pathname_prefix="/",
        suppress_callback_exceptions=True,
        background_callback_manager=jobs,
        csrf_token_name=CSRF_COOKIE,
        add_log_handler=False,
        enable_mcp=False,
    )
    app.layout = shell
    guard(server)
    _add_routes(server)
    register_routing(app)
    register_drawing(app, jobs)
    register_jobs(app)
    register_routes(app)
    for page in all_pages().values():
        if page.register:
            page.register(app)
    server.wsgi_app = behind_proxy(server.wsgi_app)  # type: ignore[method-assign]
    # Otherwise each full collection, which can fall in any request, walks all that was imported.
    gc.freeze()
    return app


def _asset_urls(suffix: str) -> list[str]:
    """With a checksum of each file, so that no cache serves an old one after an upgrade."""
    return [
        f"{config.url_prefix()}assets/{path.relative_to(ASSETS).as_posix()}?m={zlib.crc32(path.read_bytes()):x}"
        for path in dashboard_assets(suffix)
    ]


def _add_routes(server: flask.Flask) -> None:
    bootstrap = find_spec("flask_bootstrap")
    assert bootstrap and bootstrap.origin
    styles = Path(bootstrap.origin).parent / "static" / "bootstrap5" / "css"
    server.register_blueprint(
        flask.Blueprint("bootstrap", "app", static_folder=styles, static_url_path="/bootstrap")
    )
    server.register_blueprint(uploads)
    server.after_request(_keep_versioned)
    server.add_url_rule("/healthz", "health", lambda: {"status": "ok"})
    server.register_error_handler(QuakelensError, lambda error: ({"error": str(error)}, 400))


def _keep_versioned(response: flask.Response) -> flask.Response:
    """A browser need not ask again for a file whose URL changes with it."""
    is_file = flask.request.path.startswith(("/assets/", "/_dash-component-suites/plotly/"))
    if is_file and "m" in flask.request.args and response.status_code in (200, 304):
        response.headers["Cache-Control"] = "private, max-age=31536000, immutable"
    return response
