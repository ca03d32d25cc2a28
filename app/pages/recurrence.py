from dash.development.base_component import Component

from analytics.core import Settings
from analytics.recurrence.b_map import BMap, b_map
from analytics.recurrence.b_series import BSeries, b_series
from analytics.recurrence.comparison import BComparison, b_compare
from analytics.recurrence.graph import Recurrence, recurrence
from analytics.recurrence.mc_comparison import compare_methods
from analytics.stats.mc_settings import USE_MODEL
from app.manual import method_text
from app.view.controls import change_button
from app.view.page import View
from quakelens.figures.recurrence.comparison import ComparisonOptions
from quakelens.figures.recurrence.graph import GraphOptions, unfitted_charts
from quakelens.figures.recurrence.maps import MapOptions

_TEST = "The test of one b"


def _estimate_mc(result: Recurrence | BSeries | BMap | BComparison, options: Settings) -> list[Component]:
    is_given = (
        result.mc_method == "given" if isinstance(result, Recurrence) else result.settings.mc is not None
    )
    if not is_given or any(warning.changes == USE_MODEL for warning in result.warnings):
        return []
    return [change_button(f"Estimate {result.scale.symbol}c", {"mc": ""}, "magic")]


def _map_actions(result: BMap, options: MapOptions) -> list[Component]:
    close = [change_button("Close the node", {"node": ""}, "x-lg")] if options.node else []
    return [*close, *_estimate_mc(result, options)]


def _ready_splits(result: BComparison, options: Settings) -> list[Component]:
    splits = {"Early, late": "", **{name: str(part) for name, part in result.halves.items()}}
    buttons = [change_button(name, {"first": part, "second": ""}) for name, part in splits.items()]
    return [*buttons, *_estimate_mc(result, options)]


VIEWS = (
    View(
        "graph",
        "b-value",
        recurrence,
        method=method_text("recurrence", "Estimates of b", "Rates", "Errors"),
        controls=("mc", "mc_method", "estimator", "fit_from", "fit_to"),
        options=GraphOptions,
        unfitted=unfitted_charts,
        actions=_estimate_mc,
    ),
    View(
        "completeness",
        "Mc methods",
        compare_methods,
        method=method_text("recurrence", "Estimates of Mc"),
        controls=("histogram_bin", "maxc_correction", "resamples"),
    ),
    View(
        "time",
        "b through time",
        b_series,
        method=method_text("recurrence", "b through time")
        + "\n\n"
        + method_text("stationarity", "Two answers"),
        controls=("window", "shift", "mc", "mc_method"),
        actions=_estimate_mc,
    ),
    View(
        "maps",
        "Map of b",
        b_map,
        method=method_text("recurrence", "Maps", _TEST),
        controls=("sampling", "nearest", "radius", "spacing", "mc", "epicentres"),
        hidden=("node",),
        options=MapOptions,
        actions=_map_actions,
    ),
    View(
        "compare",
        "Compare two parts",
        b_compare,
        method=method_text("recurrence", "Two parts", _TEST),
        controls=("first", "second", "draws", "mc"),
        options=ComparisonOptions,
        actions=_ready_splits,
    ),
)
