"""The files that catalogs were read from, kept as they came, by content."""

import hashlib
import json
import re
import shutil
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from analytics.core import QuakelensError
from app import config
from app.store.atomic import replacing, write_json

FORMAT_VERSION = 1
ID_PATTERN = re.compile(r"[0-9a-f]{16}")


@dataclass(frozen=True)
class Original:
    id: str
    name: str
    path: Path


def file_id(path: Path) -> str:
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()[:16]
    except OSError as error:
        raise QuakelensError(f"Cannot open {path}: {error.strerror}.") from None


def keep_original(source: Path, name: str) -> Original:
    path = _folder() / file_id(source)
    if not path.is_file() or file_id(path) != path.name:
        with replacing(path) as scratch:
            shutil.copyfile(source, scratch)
    # Written last: a file without its record is not listed.
    write_json(path.with_suffix(".json"), {"format": FORMAT_VERSION, "name": name})
    return Original(path.name, name, path)


def find_original(original_id: str) -> Original:
    if ID_PATTERN.fullmatch(original_id) and (path := _folder() / original_id).is_file():
        with suppress(OSError, ValueError, KeyError, TypeError):
            name = json.loads(path.with_suffix(".json").read_bytes())["name"]
            return Original(original_id, str(name), path)
    raise QuakelensError("This server no longer has that file; open it again.")


def list_originals() -> list[Original]:
    found = []
    for record in _folder().glob("*.json"):
        with suppress(QuakelensError):
            found.append(find_original(record.stem))
    return sorted(found, key=lambda original: original.name.casefold())


def delete_original(original_id: str) -> None:
    if ID_PATTERN.fullmatch(original_id):
        (_folder() / f"{original_id}.json").unlink(missing_ok=True)
        (_folder() / original_id).unlink(missing_ok=True)


def _folder() -> Path:
    return config.folder("originals")
