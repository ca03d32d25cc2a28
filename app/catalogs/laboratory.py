"""Building an acoustic-emission catalog, with the threshold and dead time set on a preview."""

from typing import Any

from dash import Dash, Input, Output, html, no_update
from dash.development.base_component import Component

from analytics.acoustic.preview import Excerpt, preview_hits
from analytics.acoustic.settings import HitSettings
from analytics.core import QuakelensError
from app.access import require_editor
from app.catalogs.cards import action_button, card, drop_zone, problem_slot
from app.catalogs.intake import page_address
from app.store.originals import find_original, list_originals
from app.view.address import Address
from app.view.controls import button, change_button, hidden_setting, labelled_control
from app.view.links import link
from app.view.render import chart_card, message, notes_card
from quakelens.figures.waveform import waveform_charts

_ABOUT = (
    "WAV, NPY or CSV waveforms, as files, a folder or a zip; up to 500 MB. You then set the threshold and "
    "the dead time on a preview, and get a catalog with each hit's time, amplitude, duration and energy."
)


def laboratory(address: Address) -> list[Component]:
    if "file" not in address.query:
        return _choose_recordings(address)
    original = find_original(address.query["file"])
    detection, excerpt = (
        [labelled_control(item, address.query) for item in model.declared().values()]
        for model in (HitSettings, Excerpt)
    )
    build = action_button("Build the catalog", "check2", "build", "primary", {"file": original.id})
    excerpt.append(change_button("Zoom out", {"skip": "", "length": ""}, "zoom-out"))
    return [
        hidden_setting("file", original.id),
        html.Div([*detection, build], className="ql-toolbar ql-form"),
        problem_slot(),
        html.Div([html.Strong(f"Preview of {original.name}"), *excerpt], className="ql-toolbar ql-excerpt"),
        html.Div(id="hit-preview"),
    ]


def _choose_recordings(address: Address) -> list[Component]:
    buttons = [
        button("Choose files or a zip", "file-earmark-zip", "primary", **{"data-recordings": "files"}),
        button("Choose a folder", "folder2-open", **{"data-recordings": "folder"}),
    ]
    parts = [drop_zone("Drop laboratory recordings here", _ABOUT, *buttons, id="recordings-drop")]
    kept = [
        html.Li(link(one.name, page_address("laboratory", catalog=address.catalog_id, file=one.id)))
        for one in list_originals()
        if one.is_recordings
    ]
    return [*parts, card("Recordings on this server", html.Ul(kept))] if kept else parts


def register_preview(app: Dash) -> None:
    @app.callback(Output("hit-preview", "children"), Input("address", "data"), Input("theme", "data"))
    def draw(address: dict[str, Any] | None, theme: str) -> Any:
        if not address or "file" not in address["query"]:
            return no_update
        try:
            return _preview(Address.from_json(address), theme == "dark")
        except QuakelensError as error:
            return message(str(error), "problem")


def _preview(address: Address, dark: bool) -> list[Component]:
    require_editor()
    original = find_original(address.query["file"])
    preview = preview_hits(
        original.path, original.name, address.settings(HitSettings), address.settings(Excerpt)
    )
    several = [f"{original.name} holds {preview.files:,} recordings."] if preview.files > 1 else []
    charts = [chart_card(chart, f"waveform-{n}", dark) for n, chart in enumerate(waveform_charts(preview))]
    return [
        html.Div(html.P(preview.finding(), id="finding", role="status"), className="ql-finding"),
        html.Div(charts, className="ql-charts"),
        notes_card([*several, *preview.notes]),
    ]
