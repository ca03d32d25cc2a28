from dash.development.base_component import Component

from analytics.stationarity.autocorrelation import b_autocorrelation
from analytics.stationarity.b_variation import b_in_windows
from analytics.stationarity.b_waves import fit_b_waves
from analytics.stationarity.changes import Changes, find_changes
from analytics.stationarity.crossing import find_crossing
from analytics.stationarity.levels import stationarity
from analytics.stationarity.two_samples import compare_parts
from app.manual import method_text
from app.view.controls import button
from app.view.page import View
from quakelens.figures.stationarity.changes import (
    SlidingOptions,
)

_WINDOW_CONTROLS = ("mc", "window", "step")


def _method(*headings: str) -> str:
    return method_text("stationarity", "Two answers", *headings)


def _split_at_peak(result: Changes, options: SlidingOptions) -> list[Component]:
    split = {"data-split": str(result.peaks[0].time)}
    return [button("Compare before and after", "layout-split", "outline-primary", **split)]


VIEWS = (
    View(
        "level",
        "Steady or not",
        stationarity,
        controls=("series", "lengths", "shuffles"),
        choice="All sample lengths",
        method=_method("The level and the index"),
    ),
    View(
        "crossing",
        "One sample length",
        find_crossing,
        controls=("series", "length"),
        method=_method("The level and the index"),
        under="level",
    ),
    View(
        "changes",
        "When it changed",
        find_changes,
        controls=("series", "length", "drawing"),
        options=SlidingOptions,
        actions=_split_at_peak,
        method=_method("Changes"),
    ),
    View(
        "parts",
        "Before and after",
        compare_parts,
        controls=("series", "split", "mc"),
        method=_method("Two parts"),
    ),
    View(
        "b",
        "b in windows",
        b_in_windows,
        controls=(*_WINDOW_CONTROLS, "strongest"),
        method=_method("b in windows"),
    ),
    View(
        "autocorrelation",
        "Memory in b",
        b_autocorrelation,
        controls=(*_WINDOW_CONTROLS, "lags"),
        method=_method("b in windows", "Autocorrelation"),
    ),
    View(
        "waves",
        "Waves in b",
        fit_b_waves,
        controls=_WINDOW_CONTROLS,
        method=_method("b in windows", "Waves"),
    ),
)
