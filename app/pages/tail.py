import json
from typing import Any

import flask
from dash.development.base_component import Component

from analytics.core import QuakelensError, Settings
from analytics.tail.cascade.run import Cascade, cascade, cascade_catalog
from analytics.tail.cascade.settings import MODEL_FLAGS, PRESETS, CascadeSettings
from analytics.tail.history import tail_history
from analytics.tail.maxima import block_maxima
from analytics.tail.model_comparison import tail_laws
from analytics.tail.pareto import tail
from analytics.tail.regions import RegionTails, region_tails
from analytics.tail.threshold_scan import ThresholdScan, threshold_scan
from app.access import may_edit, require_editor
from app.manual import method_text
from app.store.catalogs import add_catalog
from app.view.address import Address
from app.view.controls import button, change_button
from app.view.page import View


def _threshold_actions(result: ThresholdScan, options: Settings) -> list[Component]:
    is_other = result.threshold != result.suggested_threshold
    return [change_button(f"Use {result.suggested_threshold:g}", {"threshold": ""})] if is_other else []


def _region_actions(result: RegionTails, options: Settings) -> list[Component]:
    return [change_button("Clear regions", {"regions": ""}, "x-lg")] if result.is_chosen else []


def _cascade_actions(result: Cascade, options: Settings) -> list[Component]:
    defaults = dict.fromkeys(MODEL_FLAGS, "")
    actions = [change_button(name, defaults | preset) for name, preset in PRESETS.items()]
    if may_edit():
        run = {"data-save-cascade": json.dumps(result.settings.to_query())}
        actions.append(button("Save as catalog", "save", **run))
    return actions


def save_cascade() -> dict[str, Any]:
    """The body holds the run's settings. Answers with the address of the new catalog."""
    require_editor()
    settings = flask.request.get_json(silent=True)
    if not isinstance(settings, dict):
        raise QuakelensError("Send the cascade's settings as a JSON object.")
    catalog_id = add_catalog(cascade_catalog(CascadeSettings.parse(settings)))
    return {"address": Address("/tail", {"catalog": catalog_id}).to_json()}


VIEWS = (
    View(
        "fit",
        "Largest to expect",
        tail,
        controls=("fit_to", "threshold", "horizon", "probability", "magnitude"),
        method=method_text("tail", "Peaks over threshold", "Which events are fitted", "No bound"),
    ),
    View(
        "threshold",
        "Threshold",
        threshold_scan,
        controls=("fit_to", "threshold", "horizon", "probability"),
        actions=_threshold_actions,
        method=method_text("tail", "Choice of threshold"),
    ),
    View(
        "history",
        "Year by year",
        tail_history,
        controls=("fit_to", "threshold", "horizon", "probability"),
        method=method_text("tail", "Year by year"),
    ),
    View(
        "maxima",
        "Block maxima",
        block_maxima,
        controls=("block", "fit_to", "threshold", "horizon", "probability"),
        method=method_text("tail", "Block maxima"),
    ),
    View(
        "laws",
        "Other laws",
        tail_laws,
        controls=("fit_to", "threshold", "horizon"),
        method=method_text("tail", "Other laws"),
    ),
    View(
        "regions",
        "Regions",
        region_tails,
        controls=("regions", "fit_to", "threshold", "horizon"),
        actions=_region_actions,
        method=method_text("tail", "Regions"),
    ),
    View(
        "cascade",
        "Cascade",
        cascade,
        controls=("events", "p", "r", "r2", "drift"),
        actions=_cascade_actions,
        method=method_text("tail", "The multiplicative cascade"),
    ),
)
