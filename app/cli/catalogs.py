"""`quakelens info`, `export` and `download`."""

import argparse
import tempfile
from pathlib import Path

from analytics.catalog.bundled import GCMT, global_cmt
from analytics.fdsn.query import BOUNDS, default_name
from analytics.formats import read_file
from analytics.formats.reading import Reading, ReadOptions
from analytics.selection import Selection
from app.catalogs.export import WITH_CLUSTERS, export_events
from app.catalogs.fdsn_services import find_service
from app.cli.catalog_report import ROWS_SHOWN, report, reports_by
from app.cli.flags import add_catalog_flags, parsed_settings, placeholder, selected_catalog
from app.cli.parser import Commands, add_command
from app.cli.target import add_target, target_format


def add_commands(commands: Commands) -> None:
    info = add_command(commands, "info", "Show what a catalog holds and how it was read.")
    add_catalog_flags(info)

    export = add_command(commands, "export", "Write the selected events as CSV, Parquet, QuakeML or ZMAP.")
    add_target(export, required=True)
    export.add_argument(
        f"--{WITH_CLUSTERS}",
        action="store_true",
        help="Remove no event by --decluster, but write each one's cluster, role and background probability.",
    )
    add_catalog_flags(export)

    download = add_command(commands, "download", "Download a catalog from an FDSN event service.")
    download.add_argument(
        "service", metavar="SERVICE", help="USGS, ISC, EMSC, INGV, GeoNet or one you added."
    )
    add_target(download, required=True)
    for item in (Selection.declared()[name] for name in BOUNDS):
        download.add_argument(f"--{item.flag}", metavar=placeholder(item), help=item.shown.help)

    for parser, run in ((info, _info), (export, _export), (download, _download)):
        reports_by(parser, run)


def _info(arguments: argparse.Namespace) -> None:
    options, selection = parsed_settings(ReadOptions, arguments), parsed_settings(Selection, arguments)
    is_bundled = arguments.catalog == GCMT
    reading = Reading(global_cmt(), "bundled") if is_bundled else read_file(Path(arguments.catalog), options)
    preview = reading.preview
    columns = list(zip(preview.headers, preview.roles, strict=False)) if preview else []
    lines = [f"Format: {reading.format}"]
    if columns:
        lines.append(f"Columns: {', '.join(f'{header} → {role}' for header, role in columns)}")
    lines += [
        f"Set aside, line {line}: {reason}"
        for line, reason in reading.set_aside[["line", "reason"]].head(ROWS_SHOWN).to_numpy()
    ]
    facts = {
        "format": reading.format,
        "columns": [{"header": header, "role": role} for header, role in columns],
        "set_aside": len(reading.set_aside),
        "settings": options,
    }
    report(arguments, selection.apply(reading.catalog), facts, lines)


def _export(arguments: argparse.Namespace) -> None:
    file_format = target_format(arguments, arguments.catalog)
    catalog = export_events(selected_catalog(arguments), arguments.to, file_format, arguments.with_clusters)
    report(arguments, catalog, {"settings": parsed_settings(ReadOptions, arguments)})


def _download(arguments: argparse.Namespace) -> None:
    from analytics.fdsn.download import download

    file_format = target_format(arguments)
    service = find_service(arguments.service)
    selection = Selection.parse({name: getattr(arguments, name) for name in BOUNDS})
    with tempfile.TemporaryDirectory() as folder:
        reading = download(service, selection, Path(folder) / "rows", default_name(service, selection))
    export_events(reading.catalog, arguments.to, file_format)
    report(arguments, reading.catalog, {"settings": {"service": service.name}, "selection": selection})
