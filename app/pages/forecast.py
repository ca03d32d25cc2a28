from collections.abc import Callable, Sequence

import flask
from dash import html
from dash.development.base_component import Component

from analytics.core import QuakelensError, Table
from analytics.forecast.csep.evaluation import csep_tests
from analytics.forecast.csep.result import CsepTests
from analytics.forecast.molchan import findings, tables
from analytics.forecast.molchan.day_map import alarm_curve, day_map, shown_share
from analytics.forecast.molchan.evaluation import forecast
from analytics.forecast.molchan.result import MolchanTest
from analytics.forecast.wording import years_text
from app.manual import method_text
from app.pages import view_request
from app.view.address import Address
from app.view.controls import button
from app.view.page import View
from quakelens.figures.chart import Chart
from quakelens.figures.forecast.maps import forecast_map
from quakelens.figures.forecast.molchan import absurd_control, by_group, by_measure, molchan_diagrams
from quakelens.figures.forecast.options import MolchanOptions

_PATH = "/forecast"
_DOWNLOAD = "download/csep-forecast"


def _map(result: MolchanTest, options: MolchanOptions) -> list[Chart]:
    return [forecast_map(result, day_map(result, options.day, options.layer, options.alarm), options.layer)]


def _map_finding(result: MolchanTest, options: MolchanOptions) -> str:
    curve = alarm_curve(result, options.layer)
    return findings.alarm_sentence(curve, shown_share(curve, options.alarm))


def _not_a_warning(result: object, options: object) -> list[Component]:
    return [html.Small(["An evaluation,", html.Br(), "not a warning service"], className="text-secondary")]


def _csep_actions(result: CsepTests, options: object) -> list[Component]:
    hint = f"Save our smoothed seismicity in CSEP's format, with rates for {years_text(result.years)}"
    save = button("CSEP file", "download", title=hint, **{"data-download-view": _DOWNLOAD})
    return [*([save] if result.model else []), *_not_a_warning(result, options)]


def download_forecast() -> flask.Response:
    result = view_request(Address(_PATH, {**flask.request.args.to_dict(), "view": "csep"})).ready_result()
    if not isinstance(result, CsepTests) or result.model is None:
        raise QuakelensError(
            "Our model is not ready; open the CSEP tests without a file, and let them finish."
        )
    name = f"smoothed-seismicity-{result.years:.6g}-years.dat"
    headers = {"Content-Disposition": f"attachment; filename={name}"}
    return flask.Response(result.model.csep_text(result.years), mimetype="text/plain", headers=headers)


def _molchan_view(
    slug: str,
    title: str,
    headings: Sequence[str],
    controls: Sequence[str],
    finding: Callable[[MolchanTest, MolchanOptions], str],
    charts: Callable[[MolchanTest, MolchanOptions], Sequence[Chart]],
    tabulate: Callable[[MolchanTest, MolchanOptions], Sequence[Table]],
) -> View:
    """These tabs share one analysis and carry every option, so that no change of tab fits the model again."""
    elsewhere = (*MolchanOptions.declared(), "test_start", "test_end", "target_mag")
    return View(
        slug,
        title,
        forecast,
        method_text("forecast", *headings),
        charts=charts,
        controls=("forecast", *controls),
        hidden=[name for name in elsewhere if name not in controls],
        options=MolchanOptions,
        actions=_not_a_warning,
        finding=finding,
        tables=lambda result, options: [table for table in tabulate(result, options) if table.rows],
    )


VIEWS = (
    _molchan_view(
        "diagram",
        "Molchan diagram",
        ("Molchan diagram", "The verdict"),
        ("test_start", "test_end", "target_mag", "alarm"),
        lambda result, options: findings.verdict(result, options.alarm),
        molchan_diagrams,
        lambda result, options: [
            tables.skill_table(result, result.curves_of("all")),
            tables.gain_table(result, result.curves_of("all"), options.alarm),
            tables.target_table(result),
        ],
    ),
    View(
        "csep",
        "CSEP tests",
        csep_tests,
        method_text("forecast", "CSEP tests", "Comparing two forecasts", "Our smoothed seismicity"),
        controls=("forecast", "forecast_years", "against", "test_start", "test_end"),
        actions=_csep_actions,
    ),
    _molchan_view(
        "map",
        "Alarm map",
        ("Alarm map", "Our model"),
        ("day", "layer", "alarm"),
        _map_finding,
        _map,
        lambda result, _: [tables.parameter_table(result), tables.target_table(result, picks_day=True)],
    ),
    _molchan_view(
        "targets",
        "Main shocks",
        ("Main shocks and sizes",),
        ("split_mag", "main_shock_window", "alarm", "log_axis"),
        lambda result, _: findings.group_sentence(result),
        by_group,
        lambda result, options: [
            tables.skill_table(result, result.curves),
            tables.gain_table(result, result.curves, options.alarm),
        ],
    ),
    _molchan_view(
        "measures",
        "Roulette or area",
        ("Roulette or area",),
        ("reference_mag", "reference_decluster", "log_axis"),
        lambda result, _: findings.measure_sentence(result),
        lambda result, options: by_measure(result, options.log_axis),
        lambda result, _: [tables.skill_table(result, [*result.curves_of("all"), *result.other_measure])],
    ),
    _molchan_view(
        "control",
        "Other periods",
        ("Other periods",),
        ("shift", "shifts", "log_axis"),
        lambda result, _: findings.control_sentence(result),
        lambda result, options: absurd_control(result, options.log_axis),
        lambda result, _: [
            tables.skill_table(result, result.curves_of("all")),
            tables.control_table(result),
        ],
    ),
)
