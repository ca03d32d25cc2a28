"""Saving a catalog simulated from the ETAS fit that a view shows."""

from typing import Any

import flask
from dash.development.base_component import Component

from analytics.aftershocks.simulator import Simulates, SimulationSettings
from analytics.core import QuakelensError
from app.access import may_edit, require_editor
from app.pages import view_request
from app.store.catalogs import add_catalog
from app.view.address import Address
from app.view.controls import button


def simulation_actions(result: Simulates, options: SimulationSettings) -> list[Component]:
    hint = "Its length, largest magnitude and seed are among the folded settings."
    marks: dict[str, Any] = {"data-save-simulation": "", "title": hint}
    return [button("Save a simulated catalog", "save", **marks)] if may_edit() else []


def save_simulation() -> dict[str, Any]:
    """The body holds the view's query. Answers with the address of the new catalog."""
    require_editor()
    query = flask.request.get_json(silent=True)
    if not isinstance(query, dict):
        raise QuakelensError("Send the view's settings as a JSON object.")
    request = view_request(Address.from_json({"path": "/aftershocks", "query": query}))
    if not isinstance(request.options, SimulationSettings):
        raise QuakelensError("Only the ETAS views can simulate a catalog.")
    result = request.ready_result()
    if not isinstance(result, Simulates):
        raise QuakelensError("The fit is not ready. Wait for it, or load the page again, and then save.")
    catalog_id = add_catalog(result.simulator.run(request.options))
    return {
        "address": Address(request.page.path, {"view": request.view.slug, "catalog": catalog_id}).to_json()
    }
