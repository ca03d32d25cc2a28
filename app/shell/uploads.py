"""Uploads stream to disk: Dash's own component holds several copies of a file in memory."""

import tempfile
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

import flask
from werkzeug.exceptions import RequestEntityTooLarge

from app import config
from app.access import require_editor
from app.pages import file_kinds
from app.shell.dropped import receive_dropped
from app.shell.site import all_pages
from app.store.files import add_file, delete_file
from app.view.address import Address

LARGEST_UPLOAD = 500 * 2**20
_DROPPED = "dropped"
uploads = flask.Blueprint("uploads", __name__)


@uploads.post("/upload/<kind>")
def receive(kind: str) -> dict[str, Any]:
    """The body is the file. Answers with a stored file's `reference`, or with the `address` to go to."""
    require_editor()
    receiver = next((page.uploads[kind] for page in all_pages().values() if kind in page.uploads), None)
    if receiver is None and kind not in (*file_kinds(), _DROPPED):
        flask.abort(404)
    name = flask.request.args.get("name", "")[:200] or "Unnamed"
    flask.request.max_content_length = LARGEST_UPLOAD
    with tempfile.TemporaryDirectory(dir=config.folder("scratch")) as folder:
        path = Path(folder) / "upload"
        with path.open("wb") as file:
            while block := flask.request.stream.read(2**20):
                file.write(block)
        if kind == _DROPPED:
            page, _, query = flask.request.args.get("from", "/").partition("?")
            here, shows_map = Address(page, dict(parse_qsl(query))), flask.request.args.get("map") == "true"
            address, found = receive_dropped(path, name, here, shows_map)
            return {"address": address.to_json(), "kind": found}
        if receiver:
            return {"address": receiver(path, name).to_json()}
        return {"reference": add_file(file_kinds()[kind], path, name).reference}


@uploads.delete("/upload/<kind>/<reference>")
def remove(kind: str, reference: str) -> dict[str, Any]:
    require_editor()
    delete_file(file_kinds().get(kind) or flask.abort(404), reference)
    return {}


@uploads.errorhandler(RequestEntityTooLarge)
def _too_large(_: Exception) -> tuple[dict[str, str], int]:
    return {
        "error": f"The file is larger than {LARGEST_UPLOAD // 2**20} MB, the most that can be uploaded."
    }, 413
