"""The first tab: opening a file, the stored catalogs, and the selected events."""

from dash import html
from dash.development.base_component import Component

from analytics.catalog.bundled import GCMT, global_cmt
from analytics.core import SECOND_US
from analytics.core.times import iso_time
from app.access import may_edit
from app.catalogs.cards import action_button, card, drop_zone
from app.catalogs.intake import PATH, page_address
from app.store.catalogs import CatalogEntry, list_catalogs, stored_catalogs, unread_originals
from app.store.originals import Original
from app.view.address import Address
from app.view.controls import button
from app.view.links import link
from app.view.recently_deleted import recently_deleted

_FORMATS = "CSV or any table, Excel, QuakeML, ZMAP, NDK, JMA, Nordic, GeoJSON and more; up to 500 MB."


def library(address: Address) -> list[Component]:
    current = address.catalog_id
    entries = list_catalogs(current)
    rows = [_catalog_row(entry, current) for entry in entries]
    if may_edit():
        rows += [_file_row(original, current) for original in unread_originals()]
        rows += [_catalog_row(entry, current) for entry in stored_catalogs() if entry not in entries]
    titles = [
        html.Th("Name"),
        html.Th("Events", className="ql-numeric"),
        html.Th("Period"),
        html.Th("Source"),
    ]
    head = html.Thead(html.Tr([*titles, html.Th(html.Span("Actions", className="visually-hidden"))]))
    table = html.Div(html.Table([head, html.Tbody(rows)]), className="ql-scroll")
    top = [html.Section(table, id="catalog-list", className="ql-card ql-table", **{"aria-label": "Catalogs"})]
    if may_edit():
        choose = button("Choose a file", "folder2-open", "primary", **{"data-upload": "catalog"})
        top.insert(0, drop_zone("Drop a catalog anywhere", _FORMATS, choose))
    beside = html.Div(id="export-buttons", className="ql-actions")
    events = card("Selected events", html.Div(id="events-grid"), beside=beside, className="ql-events")
    return [html.Div(top, className="ql-library"), recently_deleted(), events]


def _catalog_row(entry: CatalogEntry, current: str) -> Component:
    is_current = entry.id == current
    name = link(entry.name, Address(PATH, {"catalog": entry.id}), **{"aria-current": str(is_current).lower()})
    if entry.problem:
        cells = [html.Td(entry.name), html.Td(entry.problem, colSpan=3)]
    else:
        events, period, source = _facts(entry)
        source_link = link(source, page_address("reading", catalog=entry.id), title="See how it was read")
        cells = [
            html.Td(name),
            html.Td(f"{events:,}", className="ql-numeric"),
            html.Td(period),
            html.Td(source_link),
        ]
    actions = []
    if may_edit() and entry.id != GCMT:
        values = {"id": entry.id, "name": entry.name, "showing": current}
        if entry.record:
            actions.append(
                action_button("", "pencil", "rename", "link", values, title=f"Rename {entry.name}")
            )
        actions.append(action_button("", "trash", "delete", "link", values, title=f"Delete {entry.name}"))
    return html.Tr([*cells, html.Td(actions)], className="ql-current" if is_current else "")


def _facts(entry: CatalogEntry) -> tuple[int, str, str]:
    record = entry.record
    if record is None:
        return len(global_cmt()), _dates(*global_cmt().period_us), "bundled"
    period = _dates(record.first_us, record.last_us)
    if record.relative_time:
        period = f"{record.first_us / SECOND_US:.6g} to {record.last_us / SECOND_US:.6g} s"
    source = record.origin.file_format if record.origin else "waveforms" if record.hit_search else "computed"
    return record.events, period, "synthetic" if record.synthetic else source


def _dates(first_us: int, last_us: int) -> str:
    return " to ".join(iso_time(time_us).split("T")[0] for time_us in (first_us, last_us))


def _file_row(original: Original, current: str) -> Component:
    view, state = ("laboratory", "Recordings") if original.is_recordings else ("reading", "A file")
    name = link(original.name, page_address(view, catalog=current, file=original.id))
    values = {"file": original.id, "name": original.name, "showing": current}
    delete = action_button("", "trash", "discard", "link", values, title=f"Delete {original.name}")
    about = html.Td(html.Small(f"{state}, not yet a catalog: open to go on."), colSpan=3)
    return html.Tr([html.Td(name), about, html.Td(delete)])
