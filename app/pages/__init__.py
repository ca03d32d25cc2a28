"""The pages of analyses. Each is a module or package with its `VIEWS`, and loads when first used."""

import threading
from collections.abc import Sequence
from functools import cache, cached_property
from importlib import import_module
from typing import Any

from dash import Dash

from analytics.core import FileKind, QuakelensError
from app.view.address import Address
from app.view.page import Former, Page, View
from app.view.request import ViewRequest
from quakelens.figures.extras import FigureExtras

_TITLES = {
    "map": "Map",
    "recurrence": "Recurrence graph",
    "aftershocks": "Aftershocks",
    "stationarity": "Stationarity",
    "distributions": "Distribution fit",
    "tail": "Tail",
    "forecast": "Forecast tests",
}
_ROUTES = (
    ("POST", "/aftershocks/simulation", "aftershocks.simulations", "save_simulation"),
    ("POST", "/tail/cascade", "tail", "save_cascade"),
    ("GET", "/download/csep-forecast", "forecast", "download_forecast"),
)
# Two threads that import a package from different ends can wait for each other.
_loading = threading.RLock()


def _member(module: str, name: str) -> Any:
    with _loading:
        return getattr(import_module(f"{__name__}.{module}"), name)


class _ViewsOf(Sequence[View]):
    def __init__(self, module: str) -> None:
        self._module = module

    @cached_property
    def _views(self) -> tuple[View, ...]:
        return tuple(_member(self._module, "VIEWS"))

    def __bool__(self) -> bool:
        return True

    def __len__(self) -> int:
        return len(self._views)

    def __getitem__(self, index: Any) -> Any:
        return self._views[index]


@cache
def analysis_pages() -> dict[str, Page]:
    paths = {module: "/" if module == "map" else f"/{module}" for module in _TITLES}
    return {path: Page(path, _TITLES[module], _ViewsOf(module)) for module, path in paths.items()}


def every_view() -> list[tuple[Page, View]]:
    """Loads all the pages."""
    return [(page, view) for page in analysis_pages().values() for view in page.views]


def file_kinds() -> dict[str, FileKind]:
    settings = (item for _, view in every_view() for item in view.declared().values())
    return {
        kind.name: kind
        for item in (*settings, *FigureExtras.declared().values())
        if (kind := item.shown.file_kind)
    }


def register_routes(app: Dash) -> None:
    app.server.register_blueprint(_member("map.regions", "regions"))
    for method, rule, module, name in _ROUTES:
        app.server.add_url_rule(rule, name, lambda at=(module, name): _member(*at)(), methods=[method])


@cache
def successors() -> dict[tuple[str, str], tuple[Former, Page, View]]:
    """By the path and slug that an earlier release had: that place, and today's page and view for it."""
    return {
        (former.path, former.slug): (former, page, view)
        for page, view in every_view()
        for former in view.formerly
    }


def current_address(address: Address) -> Address:
    """Where a link leads today, if its view has moved or joined another."""
    slug, named = address.query.get("view"), analysis_pages().get(address.path)
    if not slug or (named and any(view.slug == slug for view in named.views)):
        return address
    successor = successors().get((address.path, slug))
    if successor is None:
        return address
    former, page, view = successor
    own = {former.renamed.get(flag, flag): text for flag, text in address.query.items()}
    return Address(page.path, {**former.sets, **own, "view": view.slug})


def view_request(address: Address) -> ViewRequest:
    address = current_address(address)
    page = analysis_pages().get(address.path)
    if page is None:
        raise QuakelensError(f"There is no analysis at {address.path[:60]!r}.")
    return ViewRequest.on(page, address)
