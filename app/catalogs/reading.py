"""How a file was read, or what must be said before it can be, and the form that corrects it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from analytics.catalog.bundled import GCMT
from analytics.core import Caveat, QuakelensError
from analytics.core.formatting import counted
from analytics.formats.reading import COLUMN_ROLES, Preview, ReadOptions
from app.access import may_edit
from app.catalogs.candidates import candidate_cards, channel_buttons
from app.catalogs.cards import action_button, card, link_button, problem_slot
from app.catalogs.grid import set_aside_grid
from app.catalogs.intake import PATH, page_address
from app.catalogs.summary import summary
from app.store.catalog_format import Record
from app.store.catalogs import catalog_record, load_catalog
from app.store.originals import Original, find_original
from app.store.outdated import OUTDATED, is_outdated
from app.view.address import Address
from app.view.controls import button, hidden_setting, icon, labelled_control
from app.view.links import link
from app.view.reading_words import with_labels
from app.view.render import message

_PREVIEW_ROWS = 6
_IN_SIGHT = ("utc_offset", "date_order", "depth_unit", "depth_positive", "size_as")


def reading(address: Address) -> list[Component]:
    if "file" in address.query and may_edit():
        return _unread(find_original(address.query["file"]), address.query.get("replaces", ""))
    catalog_id = address.catalog_id
    catalog = load_catalog(catalog_id)
    record = None if catalog_id == GCMT else catalog_record(catalog_id)
    origin = record.origin if record else None
    onward = ("Go to the map", "map", "/")
    if not catalog.known("location").any():
        onward = ("Go to the distributions", "bar-chart", "/distributions")
    actions = [
        link_button(*onward[:2], Address(onward[2], {"catalog": catalog_id}), "primary"),
        link_button("See the events", "table", Address(PATH, {"catalog": catalog_id})),
    ]
    finding = html.P(summary(catalog), id="finding", role="status")
    parts = [html.Div([finding, html.Div(actions, className="ql-actions")], className="ql-finding")]
    if record and record.replaced_by:
        later = link_button(
            "Open that one", "arrow-right", page_address("reading", catalog=record.replaced_by)
        )
        parts.append(
            message("This reading has been corrected. It is kept for the links to it.", "info", [later])
        )
    elif is_outdated(catalog_id):
        parts.append(
            html.Div(message(f"{OUTDATED} “Read again”, below, gives the new reading."), id="outdated")
        )
    source = origin.file_name if origin else catalog.name
    warnings = [note for note in catalog.notes if isinstance(note, Caveat)]
    parts += [
        html.Div([icon("exclamation-triangle"), html.Span(with_labels(text))], className="ql-warning")
        for text in warnings
    ]
    if origin and may_edit():
        values = {"file": origin.original, "replaces": catalog_id, **origin.options}
        if buttons := channel_buttons(catalog, values):
            parts.append(html.Div(buttons, id="channels", className="ql-actions"))
    notes = [note for note in catalog.notes if note not in warnings] or ["There is nothing to note."]
    listed = html.Ul([html.Li(with_labels(note)) for note in notes], id="reading-notes")
    parts.append(card(f"Notes on {source}", listed))
    return parts + _source_parts(record, catalog_id) if record else parts


def _source_parts(record: Record, catalog_id: str) -> list[Component]:
    parts, origin, original = [], record.origin, None
    with suppress(QuakelensError):
        original = find_original(record.original_id or "") if may_edit() else None
    if original and record.hit_search:
        again = page_address("laboratory", catalog=catalog_id, file=original.id, **record.hit_search.settings)
        buttons = [link_button("Try other settings", "soundwave", again), _original_link(original)]
        parts.append(html.Div(buttons, className="ql-actions ql-submit"))
    elif original and origin:
        said = " ".join(record.notes)
        parts.append(_form(original, catalog_id, origin.preview, origin.options, origin.chosen, said))
    elif origin and origin.preview:
        parts.append(card("Which column became what", _preview_table(origin.preview, "", editable=False)))
    if origin and origin.set_aside:
        title = f"{counted(origin.set_aside, 'row')} set aside"
        parts.append(card(title, set_aside_grid(catalog_id, origin.set_aside)))
    return parts


def _unread(original: Original, replaces: str) -> list[Component]:
    state = [hidden_setting("file", original.id), hidden_setting("replaces", replaces)]
    question = original.question
    if question is None:
        waiting = message(f"{original.name} is kept on the server. It becomes a catalog once it is read.")
        return [*state, html.Div(waiting, id="unread-upload"), _form(original, replaces, None, {}, {})]
    if replaces:
        way_out = link_button(
            "Keep the present reading", "arrow-left", page_address("reading", catalog=replaces)
        )
    else:
        values = {"file": original.id, "name": original.name}
        way_out = action_button("Delete the file", "trash", "discard", "outline-secondary", values)
    preview, options = question.preview, question.options
    if preview is None and replaces:
        origin = catalog_record(replaces).origin
        preview = origin.preview if origin and origin.options.get("sheet") == options.get("sheet") else None
    form = _form(original, replaces, preview, options, {}, question.message, question.option, way_out)
    as_waveforms = link("open it as laboratory recordings", page_address("laboratory", file=original.id))
    aside = html.P(["If the file holds waveforms, ", as_waveforms, "."], className="ql-aside")
    # The rest of the message lists the candidates for a terminal.
    said = question.message.partition(" Say wh")[0] if question.candidates else question.message
    said = said.replace(" cannot be read.", " needs your answer.", bool(question.option))
    asked = html.Div(message(with_labels(said), "info" if question.option else "problem"), id="question")
    if question.candidates:
        values = {"file": original.id, "replaces": replaces, **options}
        return [*state, asked, candidate_cards(question.candidates, values), form, aside]
    return [*state, asked, form, aside]


def _form(
    original: Original,
    replaces: str,
    preview: Preview | None,
    options: Mapping[str, str],
    chosen: Mapping[str, str],
    said: str = "",
    asked: str = "",
    way_out: Component | None = None,
) -> Component:
    """Options that are set, `asked` for, or named in what the reader `said` are in sight."""
    in_sight: list[Component] = []
    folded: list[Component] = []
    for item in ReadOptions.declared().values():
        if item.name == "columns":
            continue
        if choice := chosen.get(item.flag):
            unset = f"{item.shown.unset}: {item.shown.option_labels.get(choice, choice)}"
            item = replace(item, shown=replace(item.shown, unset=unset))
        control = labelled_control(item, options)
        if item.flag == asked:
            control.className += " ql-asked"
        is_usual = item.name in _IN_SIGHT and bool(preview or replaces or not said)
        is_wanted = is_usual or item.flag in (asked, *options) or f"--{item.flag}" in said
        (in_sight if is_wanted else folded).append(control)
    more = button("More", "sliders", **{"data-folds": "more-settings", "aria-expanded": "false"})
    values = {"file": original.id, "replaces": replaces, "sheet-before": options.get("sheet", "")}
    label = "Read again" if replaces else "Read the file"
    buttons = [
        action_button(label, "arrow-repeat", "read", "primary", values),
        way_out,
        _original_link(original),
    ]
    return card(
        "Which column became what" if preview and replaces else f"How to read {original.name}",
        _preview_table(preview, options.get("columns", ""), True, asked == "columns") if preview else None,
        html.Div([*in_sight, more], className="ql-toolbar"),
        html.Div(folded, id="more-settings", className="ql-toolbar ql-more"),
        html.Div(buttons, className="ql-actions ql-submit"),
        problem_slot(),
        beside=html.Small("Change whatever is wrong, and read it again." if replaces else ""),
        className="ql-form",
    )


def _preview_table(preview: Preview, given: str, editable: bool, is_asked: bool = False) -> Component:
    """`given` is the `columns` option. Without one, roles that nobody changed are left to the reader."""
    roles = [*(given.split(",") if given else preview.roles), *["skip"] * len(preview.headers)]
    choosers = []
    for number, (header, role) in enumerate(zip(preview.headers, roles, strict=False), 1):
        choices = [
            html.Option(text, value=name, selected=name == role) for name, text in COLUMN_ROLES.items()
        ]
        marks = {"aria-label": f"What column {number}, {header}, holds", "data-role": role}
        chooser = html.Select(choices, className="form-select form-select-sm", disabled=not editable, **marks)
        choosers.append(html.Td(chooser))
    head = html.Thead([html.Tr(choosers), html.Tr([html.Th(header) for header in preview.headers])])
    body = html.Tbody(
        [html.Tr([html.Td(cell[:200]) for cell in row]) for row in preview.rows[:_PREVIEW_ROWS]]
    )
    return html.Div(
        html.Table([head, body]),
        id="preview",
        className="ql-table ql-scroll" + (" ql-asked" if is_asked else ""),
        **{"data-given": "true" if given or is_asked else ""},
    )


def _original_link(original: Original) -> Component:
    url = Address(f"{PATH}/original/{original.id}").url
    return html.A(
        [icon("download"), "The original file"], href=url, className="btn btn-sm btn-outline-secondary"
    )
