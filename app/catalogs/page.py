from collections.abc import Callable

from dash import ClientsideFunction, Dash, Input, Output, html
from dash.development.base_component import Component

from analytics.core import QuakelensError
from app.access import may_edit
from app.catalogs.download import download_form
from app.catalogs.grid import register_grid
from app.catalogs.intake import PATH, page_address, receive_catalog, receive_recordings
from app.catalogs.laboratory import laboratory, register_preview
from app.catalogs.library import library
from app.catalogs.making.forms import conversion_form, merge_form
from app.catalogs.making.preview import register_making
from app.catalogs.reading import reading
from app.catalogs.routes import routes
from app.view.address import Address
from app.view.controls import hidden_setting
from app.view.page import Page
from app.view.render import message

Tabs = dict[str, tuple[str, Callable[[Address], list[Component]]]]

_TABS: Tabs = {
    "library": ("Catalogs and events", library),
    "reading": ("How it was read", reading),
    "merge": ("Merge", merge_form),
    "convert": ("Convert magnitudes", conversion_form),
}
_EDITORS_TABS: Tabs = {
    "download": ("Download from an agency", download_form),
    "laboratory": ("Laboratory recordings", laboratory),
}


def _layout(address: Address) -> Component:
    tabs = _TABS | _EDITORS_TABS if may_edit() else _TABS
    view = address.query["view"] if address.query.get("view") in tabs else "library"
    links = [
        html.A(
            title,
            href=page_address(slug).url,
            **{"data-path": PATH, "data-view": slug, **({"aria-current": "page"} if slug == view else {})},
        )
        for slug, (title, _) in tabs.items()
    ]
    try:
        content = tabs[view][1](address)
    except QuakelensError as error:
        content = [message(str(error), "problem")]
    navigation = html.Nav(links, className="ql-tabs", **{"aria-label": "Views"})
    return html.Div([navigation, hidden_setting("view", view, "library"), *content], id="catalogs")


def _register(app: Dash) -> None:
    app.server.register_blueprint(routes)
    register_grid(app)
    register_preview(app)
    register_making(app)
    app.clientside_callback(
        ClientsideFunction("catalogs", "readUpload"),
        Output("unread-upload", "className"),
        Input("address", "data"),
    )


PAGE = Page(
    PATH,
    "Catalogs",
    layout=_layout,
    register=_register,
    uploads={"catalog": receive_catalog, "recordings": receive_recordings},
)
