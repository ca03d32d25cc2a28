"""Takes a file that was dropped on a page for what it is: a forecast, an overlay or a catalog."""

from pathlib import Path

from analytics.core import FileKind, QuakelensError
from analytics.formats import read_file
from analytics.formats.reading import ReadOptions, UnclearFileError
from analytics.overview.overlay import OVERLAY
from app.catalogs.intake import receive_catalog
from app.pages import analysis_pages, every_view, file_kinds
from app.store.files import add_file
from app.view.address import Address
from app.view.page import View
from app.view.request import following

_LARGEST_TO_TRY_AS_CATALOG = 50 * 2**20


def receive_dropped(path: Path, name: str, here: Address, shows_map: bool) -> tuple[Address, str]:
    """The address that shows the file, and the name of its kind."""
    is_json = _starts_like_json(path)
    kind = OVERLAY if is_json else file_kinds()["forecast"]
    problem = _problem(kind, path)
    # Events in GeoJSON are a valid overlay too; and a faulty forecast on its own page is no unclear catalog.
    is_in_doubt = (is_json and not problem) or (problem and _flag(_view_at(here), kind))
    is_catalog = _reads_as_catalog(path, name) if is_in_doubt else bool(problem)
    if is_catalog:
        return receive_catalog(path, name), "catalog"
    reference = add_file(kind, path, name).reference
    if kind is OVERLAY:
        place = here if shows_map else Address("/", following(here.query))
        return Address(place.path, {**place.query, "overlay": reference}), kind.name
    return _view_of_file(kind, reference, here), kind.name


def _view_of_file(kind: FileKind, reference: str, here: Address) -> Address:
    """This view if it takes such a file, or else the first that does."""
    if flag := _flag(_view_at(here), kind):
        return Address(here.path, {**here.query, flag: reference})
    page, view = next((page, view) for page, view in every_view() if _flag(view, kind))
    return Address(page.path, {**following(here.query), "view": view.slug, _flag(view, kind): reference})


def _view_at(address: Address) -> View | None:
    page = analysis_pages().get(address.path)
    return page.view_for(address.query) if page else None


def _flag(view: View | None, kind: FileKind) -> str:
    settings = view.declared().values() if view else ()
    return next((item.flag for item in settings if item.shown.file_kind == kind), "")


def _starts_like_json(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(1_000).lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")


def _problem(kind: FileKind, path: Path) -> QuakelensError | None:
    try:
        kind.check(path)
    except QuakelensError as error:
        return error
    return None


def _reads_as_catalog(path: Path, name: str) -> bool:
    if path.stat().st_size > _LARGEST_TO_TRY_AS_CATALOG:
        return True
    try:
        read_file(path, ReadOptions(), name)
    except UnclearFileError as error:
        return error.option != "columns"
    except QuakelensError:
        return False
    return True
