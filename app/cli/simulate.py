"""`quakelens simulate`: a catalog drawn from a fitted ETAS."""

import argparse
from dataclasses import replace

from analytics.aftershocks.etas import etas
from analytics.aftershocks.etas_map import EtasMapSettings, etas_map
from analytics.aftershocks.simulator import SimulationSettings
from analytics.core import QuakelensError
from app.catalogs.export import export_events
from app.cli.catalog_report import report, reports_by
from app.cli.flags import add_catalog_flags, add_flags, parsed_settings, selected_catalog
from app.cli.parser import Commands, add_command
from app.cli.target import add_target, target_format


def add_commands(commands: Commands) -> None:
    simulate = add_command(commands, "simulate", "Fit ETAS, and write a synthetic catalog drawn from it.")
    add_target(simulate, required=True)
    simulate.add_argument(
        "--model", choices=("space", "time"), default="space", help="ETAS in space and time, or in time only."
    )
    add_flags(simulate, "simulation", SimulationSettings)
    add_flags(simulate, "fit", EtasMapSettings)
    add_catalog_flags(simulate)
    reports_by(simulate, _simulate)


def _simulate(arguments: argparse.Namespace) -> None:
    file_format, settings = (
        target_format(arguments, arguments.catalog),
        parsed_settings(SimulationSettings, arguments),
    )
    fitting, events = parsed_settings(EtasMapSettings, arguments), selected_catalog(arguments)
    if arguments.model == "time" and (fitting.region or fitting.bandwidth):
        raise QuakelensError("ETAS in time has no --region or --bandwidth; select a region with --polygon.")
    fit = etas(events, fitting) if arguments.model == "time" else etas_map(events, fitting)
    catalog = fit.simulator.run(settings)
    export_events(catalog, arguments.to, file_format)
    report(arguments, replace(catalog, notes=(*catalog.notes, *fit.warnings)), {"settings": settings})
