"""The Views page: saved views, talks and the examples. assets/pages/library.js answers its buttons."""

import json
from typing import Any

from dash import html
from dash.development.base_component import Component

from analytics.catalog.bundled import GCMT, GCMT_NAME
from app.access import may_edit
from app.seminar.cards import example_cards, report_button, stage_buttons
from app.store.catalogs import stored_catalogs
from app.store.views import SavedView, Slide, Talk, TextSlide
from app.view.address import Address
from app.view.controls import button, hidden_setting
from app.view.links import link
from app.view.recently_deleted import recently_deleted
from app.view.render import message


def library(address: Address) -> Component:
    views, view_problems = SavedView.load_all()
    talks, talk_problems = Talk.load_all()
    talk = next((t for t in talks if t.id == address.query.get("talk")), talks[-1] if talks else None)
    problems = (*view_problems, *talk_problems, *TextSlide.load_all()[1])
    listed = [view for view in views if view.made_for not in {other.id for other in talks}]
    return html.Div(
        [
            *(message(problem, "problem") for problem in problems),
            html.Div([_saved_views(listed, talk), _talks(talks, talk)], className="ql-shelves"),
            recently_deleted(),
            example_cards(),
            hidden_setting("talk", talk.id if talk else ""),
        ],
        className="ql-views",
    )


def _saved_views(views: list[SavedView], talk: Talk | None) -> Component:
    catalog_names = {entry.id: entry.name for entry in stored_catalogs()} | {GCMT: GCMT_NAME}
    rows = []
    for view in views:
        catalog = catalog_names.get(view.query.get("catalog", ""), "Its catalog was deleted")
        about = {**_editable(view), "talk": talk.id if talk else ""}
        is_in_talk = bool(talk and view.id in talk.views)
        buttons = [
            _action("add", about, "In the talk" if is_in_talk else "Add to talk", "", disabled=is_in_talk),
            _action("editView", about, "", "pencil", title="Change this view's texts and figures"),
            _action("deleteView", about, "", "trash", title="Delete this view"),
        ]
        text = [_view_link(view), html.P(view.caption), html.Small(catalog)]
        rows.append(html.Li([html.Div(text), *buttons]))
    empty = html.P("None yet. Any view can be kept here with its Save button.", className="ql-empty")
    parts = [html.Header(html.H2("Saved views")), html.Ul(rows) if rows else empty]
    return html.Section(parts, id="saved-views", className="ql-card")


def _talks(talks: list[Talk], talk: Talk | None) -> Component:
    new = _action("newTalk", {"id": ""}, "New talk", "plus-lg")
    parts = [html.Header([html.H2("Talks"), report_button("outline-secondary"), new])]
    if talk is None:
        how = (
            "A talk is saved views and text slides in order. Add a view to start one, or let Report make one."
        )
        return html.Section([*parts, html.P(how, className="ql-empty")], id="talks", className="ql-card")
    tabs = [
        link(other.name, Address("/views", {"talk": other.id}), **_current(other is talk)) for other in talks
    ]
    slides = talk.slides()
    about = {"id": talk.id, "name": talk.name}
    rows = [_talk_row(talk, slide, position, len(slides)) for position, slide in enumerate(slides)]
    parts += [
        html.Nav(tabs, className="ql-tabs", **{"aria-label": "Talks"}),
        html.Ol(rows) if rows else html.P("Add saved views to this talk.", className="ql-empty"),
        html.Footer(
            [
                *(stage_buttons(talk.id) if rows else ()),
                _action("newTitle", about, "Title", "plus-lg", title="Add a title slide"),
                _action("newText", about, "Text", "plus-lg", title="Add a text slide"),
                _action("renameTalk", about, "", "pencil", title="Rename this talk"),
                _action("deleteTalk", about, "", "trash", title="Delete this talk"),
            ]
        ),
    ]
    return html.Section(parts, id="talks", className="ql-card")


def _talk_row(talk: Talk, slide: Slide, position: int, count: int) -> Component:
    about = {**_editable(slide), "talk": talk.id, "position": position}
    if isinstance(slide, TextSlide):
        text = [html.Strong(slide.name), html.Small(f" {slide.style} slide")]
        removal = _action("deleteText", about, "", "trash", title="Delete this slide")
    else:
        text = [_view_link(slide), html.P(slide.sentence)]
        removal = _action("remove", about, "", "x-lg", title="Take out of the talk")
    buttons = [
        _action("editSlide", about, "", "pencil", title="Change this slide"),
        _action("earlier", about, "", "arrow-up", title="Move earlier", disabled=position == 0),
        _action("later", about, "", "arrow-down", title="Move later", disabled=position == count - 1),
    ]
    return html.Li([html.Div(text), *buttons, removal])


def _editable(slide: Slide) -> dict[str, Any]:
    return slide.model_dump(
        include={"id", "name", "caption", "sentence", "figures", "titles", "style", "text"}
    )


def _action(name: str, about: dict[str, Any], label: str, icon_name: str, **props: Any) -> Component | None:
    marks = {"id": f"{name}-{about['id']}", "data-library": name, "data-about": json.dumps(about)}
    return button(label, icon_name, **marks, **props) if may_edit() else None


def _current(is_current: bool) -> dict[str, str]:
    return {"aria-current": "page"} if is_current else {}


def _view_link(view: SavedView) -> Component:
    return link(view.name, Address(view.path, view.query))
