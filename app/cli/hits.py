"""`quakelens hits`: a catalog from laboratory waveforms."""

import argparse
from pathlib import Path

from analytics.acoustic.hits import find_hits
from analytics.acoustic.settings import HitSettings
from analytics.core import SECOND_US
from app.catalogs.export import export_events
from app.cli.catalog_report import ROWS_SHOWN, report, reports_by
from app.cli.flags import add_flags, parsed_settings
from app.cli.parser import Commands, add_command
from app.cli.target import add_target, target_format


def add_commands(commands: Commands) -> None:
    hits = add_command(commands, "hits", "Build an acoustic-emission catalog from laboratory waveforms.")
    hits.add_argument("recordings", metavar="RECORDINGS", help="A folder, zip or file of WAV, NPY or CSV.")
    add_target(hits, required=False)
    add_flags(hits, "settings", HitSettings)
    reports_by(hits, _hits)


def _hits(arguments: argparse.Namespace) -> None:
    file_format = target_format(arguments) if arguments.to else None
    catalog, settings = find_hits(Path(arguments.recordings), parsed_settings(HitSettings, arguments))
    if file_format:
        export_events(catalog, arguments.to, file_format)
    hits = catalog.details.assign(time_s=catalog.time_us / SECOND_US)
    facts = {"settings": settings, "hits": hits.to_dict("records") if arguments.json else []}
    report(arguments, catalog, facts, [hits.head(ROWS_SHOWN).to_string(index=False)])
