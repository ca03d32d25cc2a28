from dash import html
from dash.development.base_component import Component

from analytics.distributions.counts.bursts import Bursts, bursts
from analytics.distributions.counts.fit import Counts, counts
from analytics.distributions.counts.subsets import count_subsets
from analytics.distributions.counts.windows import count_windows
from analytics.distributions.intervals.ranking import Intervals, intervals
from analytics.distributions.intervals.thresholds import interval_thresholds
from analytics.distributions.intervals.waiting import waiting_time
from app.manual import method_text
from app.view.controls import change_button
from app.view.page import View
from quakelens.figures.distributions.counts import CountOptions
from quakelens.figures.distributions.intervals import IntervalOptions

_PATH = "/distributions"
_VERDICT = "\n\n" + method_text("etas", "Rate tests that allow for aftershocks")


def _count_actions(result: Counts, options: CountOptions) -> list[Component]:
    if result.unit == result.suggested_unit:
        return []
    return [change_button(f"Use the suggested {result.suggested_unit}", {"unit": ""})]


def _burst_actions(result: Bursts, options: object) -> list[Component]:
    return (
        [change_button("Clear the stretch", {"stretch-start": "", "stretch-end": ""})]
        if result.stretch
        else []
    )


def _interval_actions(result: Intervals, options: IntervalOptions) -> list[Component]:
    carried = ",".join([*(item.flag for item in result.settings.declared().values()), "model"])
    target = {"data-path": _PATH, "data-view": "waiting", "data-carry": carried}
    test = html.A("Test this model", href="#", className="btn btn-sm btn-outline-primary", **target)
    return [test, change_button("Pool the cells", {"cell": ""})] if result.settings.cell else [test]


VIEWS = (
    View(
        "counts",
        "Counts of events",
        counts,
        method=method_text("distributions", "Counts"),
        controls=("unit", "estimator", "axes"),
        options=CountOptions,
        actions=_count_actions,
        choice="All events",
    ),
    View(
        "subsets",
        "Counts by size",
        count_subsets,
        method=method_text("distributions", "Counts by size", "Counts"),
        controls=("unit", "mc", "complete_to", "split", "axes"),
        options=CountOptions,
        under="counts",
    ),
    View(
        "sliding",
        "Counts through time",
        count_windows,
        method=method_text("distributions", "Counts through time") + _VERDICT,
        controls=("unit", "width", "shift", "laws"),
    ),
    View(
        "bursts",
        "Bursts and silences",
        bursts,
        method=method_text("distributions", "Bursts and silences") + _VERDICT,
        controls=("unit", "law", "estimator", "stretch_start", "stretch_end"),
        actions=_burst_actions,
    ),
    View(
        "intervals",
        "Inter-event times",
        intervals,
        method=method_text("distributions", "Inter-event times", "Fitting the models"),
        controls=("threshold", "min_interval", "truncation", "cell_size", "model"),
        options=IntervalOptions,
        actions=_interval_actions,
        finding=lambda result, options: result.finding_on(options.model),
        tables=lambda result, options: result.tables(marked=options.model),
        choice="One threshold",
    ),
    View(
        "thresholds",
        "Times by magnitude",
        interval_thresholds,
        method=method_text("distributions", "Times by magnitude", "Inter-event times"),
        controls=("thresholds", "min_interval", "truncation", "cell_size"),
        under="intervals",
    ),
    View(
        "waiting",
        "Waiting time",
        waiting_time,
        method=method_text("distributions", "Waiting time"),
        controls=("model", "within", "elapsed", "threshold", "min_interval"),
    ),
)
